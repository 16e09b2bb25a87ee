import type { FileChange } from "../report/report.ts";
import type { Stored } from "../system/scratch.ts";
import type { SourceFile } from "../tool/tool.ts";
import type { Version } from "./read.ts";

/** A file on its way through the tools. */
export interface Draft extends SourceFile {
  original: Version;
  /** The tools that have changed it. */
  tools: readonly string[];
  /** The formatters among them, each with the text that it was given. */
  history: readonly { tool: string; before: Stored }[];
  /** A formatter could not finish it, so it is neither linted nor written. */
  hasFailed?: boolean;
  /** A command with `on-change: stage` has changed it, and given it this mode. With none, it is removed. */
  byCommand?: { mode: string | undefined; isText: boolean; staysOnDisk?: boolean };
  /** What an in-place fixer has left in the working file. */
  onDisk?: Stored;
  /** It is made from another file, and takes the place of whatever is on disk. */
  generated?: { source: string; replacesEdits: boolean };
}

export function draftOf(original: Version, content = original.content): Draft {
  const { path, shebang, attributes } = original;
  return { path, shebang, attributes, content, original, tools: [], history: [] };
}

export function changeOf(
  { path, tools, content, original, generated }: Draft,
  hasUnstagedEdits = false,
): FileChange {
  const isNew = original.inGit ? !original.inGit.entry.oid : original.working === "absent";
  return {
    path,
    tools,
    before: isNew ? undefined : original.content,
    after: content,
    generated,
    hasUnstagedEdits,
  };
}

/** Whether a draft is another file than its original. */
export function differs({ content, original, byCommand }: Draft): boolean {
  const { entry } = original.inGit ?? {};
  const isOtherEntry = entry
    ? !entry.oid || entry.mode !== byCommand?.mode
    : original.working === "absent" || !byCommand?.mode;
  return content !== original.content || (!!byCommand && isOtherEntry);
}

/** The drafts that have something to write. */
export function changedAmong(drafts: ReadonlyMap<string, Draft>): Draft[] {
  return [...drafts.values()].filter(
    (draft) => !draft.hasFailed && (draft.generated ?? draft.onDisk ?? differs(draft)),
  );
}
