import type { FileChange } from "../report/report.ts";
import { present } from "../system/invariant.ts";
import type { Stored } from "../system/scratch.ts";
import { contentIn, type FileState, isSameState } from "../tool/edit.ts";
import type { Candidate, SourceFile } from "../tool/tool.ts";
import type { Version } from "./read/version.ts";

/** A file on its way through the tools. */
export interface Draft extends Candidate {
  original: Version;
  state: FileState;
  /** The tools that have changed the file. */
  tools: readonly string[];
  /** The tools that were given the file and changed it, each with the text that the tool got. */
  history: readonly { tool: string; before: Stored }[];
  /** A formatter failed on the file, so the file is neither linted nor written. */
  hasFailed?: boolean;
  /** Where the new state is written. Default: wherever the source writes. */
  onlyIn?: "index" | "disk";
  /** What an in-place fixer has left in the working file. */
  onDisk?: Stored;
  /** The file is generated from another file, and replaces whatever is on disk. */
  generated?: { source: string; replacesEdits: boolean };
  diffSizes?: FileChange["diffSizes"];
}

export type Drafts = ReadonlyMap<string, Draft>;

export const byPath = (drafts: Iterable<Draft>): Map<string, Draft> =>
  new Map(Array.from(drafts, (draft) => [draft.path, draft]));

export const stateOf = ({ content, mode, isAbsent }: Version): FileState =>
  isAbsent ? "absent" : { content, mode };

export function draftOf(original: Version, content?: Stored): Draft {
  const { path, shebang, mode } = original;
  const state = content ? { content, mode } : stateOf(original);
  return { path, shebang, original, state, tools: [], history: [] };
}

/** The text of a draft whose file is known to exist, such as a draft that a tool is given. */
export const contentOf = ({ path, state }: Draft): Stored =>
  present(contentIn(state), `the text of ${path}`);

export function withContent(draft: Draft, content: Stored): Draft {
  const { mode } = draft.state === "absent" ? draft.original : draft.state;
  return { ...draft, state: { content, mode } };
}

/** The draft in the form in which a tool gets it. */
export function fileOf(draft: Draft): SourceFile {
  const { path, shebang, original } = draft;
  return { path, shebang, attributes: original.attributes, content: contentOf(draft) };
}

export function changeOf(
  { path, tools, state, original, generated, diffSizes }: Draft,
  hasUnstagedEdits = false,
): FileChange {
  return {
    path,
    tools,
    before: stateOf(original),
    after: state,
    generated,
    diffSizes,
    hasUnstagedEdits,
  };
}

export const differs = ({ state, original }: Draft): boolean =>
  !isSameState(state, stateOf(original));

/**
 * Whether the draft's changes can be repeated on another text: each tool that changed the file was given it.
 */
export const isRepeatable = ({ tools, history }: Draft): boolean =>
  tools.every((name) => history.some(({ tool }) => tool === name));

/** Under `on-change: keep`: a command's change that goes only to the disk. */
export const isKept = ({ onlyIn, generated }: Draft): boolean => onlyIn === "disk" && !generated;

/** A new file that a command has not passed to `git add`. The commit will not have it. */
export const isUnadded = (draft: Draft): boolean => isKept(draft) && !!draft.original.isAbsent;

/**
 * If one change of a command is kept, all files that the command changed are kept. Keeping only some could
 * lose text, as when a file is moved.
 */
export function keptTogether(drafts: Drafts): Draft[] {
  const all = [...drafts.values()].filter(differs);
  const commands = new Set(all.filter(isKept).flatMap(({ tools }) => tools.slice(-1)));
  return commands.size > 0
    ? all.filter(({ tools }) => tools.some((name) => commands.has(name)))
    : [];
}

/** The drafts that have something to write. */
export function changedAmong(drafts: Drafts): Draft[] {
  const kept = new Set(keptTogether(drafts));
  return [...drafts.values()].filter(
    (draft) =>
      kept.has(draft) || (!draft.hasFailed && (draft.generated ?? draft.onDisk ?? differs(draft))),
  );
}
