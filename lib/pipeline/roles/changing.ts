/** `on-change`: commands that change files other than by rewriting those that they are given. */
import { OWN_KINDS } from "../../config/options.ts";
import type { DirectoryProvider } from "../../directory/copies.ts";
import { readBlobs } from "../../git/blobs.ts";
import { toText } from "../../git/conversion.ts";
import { isFile } from "../../git/tree.ts";
import type { Step } from "../../project/steps.ts";
import type { Project } from "../../project/project.ts";
import { Stored } from "../../system/scratch.ts";
import { isBlank, kindOf, shebangOf, shellQuote } from "../../system/text.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Directory, SnapshotChange, SourceFile } from "../../tool/tool.ts";
import { type Draft, draftOf } from "../draft.ts";
import { rawFindings } from "../findings/severity.ts";
import { type Version, readWorking, withAttributes } from "../read.ts";
import type { Source, Workspace } from "../source.ts";
import type { StepResult } from "./batch.ts";

const MAX_NAMED = 5;

/** A workspace in which a tool has the snapshot alone, and `changes` gets what it has done there. */
export function watching(workspace: Workspace): {
  workspace: Workspace;
  changes: Map<string, SnapshotChange>;
} {
  const changes = new Map<string, SnapshotChange>();
  const use: DirectoryProvider["use"] = (tool, all, { files, access }, work) => {
    const rewritten = access === "rewrite" ? files : [];
    return workspace.directories.use(
      tool,
      all,
      { copy: "snapshot", files: rewritten, access: "rewrite" },
      (directory) =>
        watchChanges(directory, rewritten, work, (change) => changes.set(change.path, change)),
    );
  };
  return { workspace: { ...workspace, directories: { use } }, changes };
}

/** Tells `onChange` of each file that `work` changes there, other than those that it is to rewrite. */
export async function watchChanges<T>(
  directory: Directory,
  rewritten: readonly SourceFile[],
  work: (directory: Directory) => Promise<T>,
  onChange: (change: SnapshotChange) => void,
): Promise<T> {
  const changesSince = await directory.watch?.();
  const result = await work(directory);
  for (const change of (await changesSince?.()) ?? [])
    if (!rewritten.some(({ path }) => path === change.path)) onChange(change);
  return result;
}

/** `on-change: fail`. */
export function refusals(
  { options }: Step,
  changes: ReadonlyMap<string, SnapshotChange>,
): Finding[] {
  const words = OWN_KINDS.flatMap((kind) => options[kind] ?? []).filter(
    (word) => word !== "{args}",
  );
  const line = words
    .map(shellQuote)
    .join(" ")
    .replace(/\{files?\}/g, "FILES");
  const next = `Run \`${options.cwd ? `cd ${shellQuote(options.cwd)} && ` : ""}${line}\`, and stage what it changes.`;
  return [...changes.keys()].map((path) => ({
    severity: "error",
    path,
    message: "the command would change this file",
    next,
  }));
}

/** `on-change: stage`. Returns the drafts with its changes to the files of the run, and with all that it has added. */
export async function takeChanges(
  workspace: Workspace,
  step: Step,
  start: ReadonlyMap<string, Draft>,
  changes: ReadonlyMap<string, SnapshotChange>,
): Promise<StepResult> {
  const { project, source } = workspace;
  const drafts = new Map(start);
  const findings: Finding[] = [];
  const own = new Set(source.changes.map(({ path }) => path));
  const counts = ({ path, isStaged }: SnapshotChange): boolean =>
    isStaged || own.has(path) || start.has(path);
  const taken = [...changes.values()].filter(counts);
  const originals = await readAny(
    project,
    source,
    taken.map(({ path }) => path).filter((path) => !start.has(path)),
  );

  for (const { path, mode, content, isStaged, staysOnDisk } of taken) {
    const original = originals.get(path);
    const draft = drafts.get(path) ?? (original && draftOf(original));
    const text =
      content instanceof Stored && draft
        ? toText(content.read(), draft.original.conversion)
        : undefined;
    const isRemoved = content === "absent" && isStaged;
    // Its entry has changed, and its file has not.
    const isUnstaged =
      isStaged &&
      own.has(path) &&
      source.side === "index" &&
      !mode &&
      !!draft &&
      !!text?.equals(draft.content.read());
    if (!draft || (!text && !isRemoved)) findings.push({ ...CANNOT_STAGE, path });
    else if (isUnstaged) findings.push({ ...UNSTAGED, path });
    else if (text && !isStaged && isBlank(text) && !isBlank(draft.content.read()))
      findings.push({ ...EMPTIED, path });
    else {
      const oldMode = draft.byCommand?.mode ?? source.tree.entries.get(path)?.mode ?? "100644";
      const isBinary = !!text && kindOf(text) !== "text";
      drafts.set(path, {
        ...draft,
        content: project.scratch.store(
          (isBinary && content instanceof Stored ? content.read() : text) ?? Buffer.alloc(0),
        ),
        shebang: text && shebangOf(text),
        tools: [...new Set([...draft.tools, step.name])],
        byCommand: {
          mode: isRemoved ? undefined : (mode ?? oldMode),
          isText: !isBinary && !isRemoved,
          staysOnDisk,
        },
      });
    }
  }
  const dropped = [...changes.values()].filter((change) => !counts(change)).map(({ path }) => path);
  if (dropped.length > 0)
    findings.push({
      severity: "warning",
      message: `its changes to files outside this commit are not kept: ${dropped.slice(0, MAX_NAMED).join(", ")}${dropped.length > MAX_NAMED ? ", and more" : ""}`,
      next: "If they belong in the commit, have the command run `git add` on them.",
    });
  return { drafts, findings: await rawFindings(step, findings, drafts) };
}

const CANNOT_STAGE: Finding = {
  severity: "broken",
  message:
    "its change cannot be staged: the file is gone, too large, no plain file, or goes through a git filter",
  next: "Have the command run `git rm` on what it removes. For the others, give it `in-place: true` in place of `on-change`.",
};

const UNSTAGED: Finding = {
  severity: "error",
  message: "the command takes this file's changes out of the commit",
  next: "Unstage them with `git restore --staged`, and commit again.",
};

const EMPTIED: Finding = {
  severity: "broken",
  message: "the command has emptied this file",
  next: "If that is meant, empty the file, or have the command run `git add` on it.",
};

/** Also binary files, and those that are not there yet. */
async function readAny(
  project: Project,
  source: Source,
  paths: readonly string[],
): Promise<Map<string, Version>> {
  const { repo, scratch, maxFileSize } = project;
  const { files } = await source.read(paths.flatMap((path) => source.tree.entries.get(path) ?? []));
  const originals = new Map(files.map((file) => [file.path, file]));
  const rest = (
    await withAttributes(
      repo,
      paths.filter((path) => !originals.has(path)).map((path) => ({ path })),
    )
  ).filter(({ conversion }) => !conversion.filter);
  const entries = rest.flatMap(({ path }) => source.tree.entries.get(path) ?? []).filter(isFile);
  const blobs = await readBlobs(
    repo,
    entries.map(({ oid }) => oid),
    maxFileSize,
    (bytes) => scratch.store(bytes),
  );
  for (const file of rest) {
    const entry = source.tree.entries.get(file.path);
    const blob = entry ? blobs.get(entry.oid) : scratch.store(Buffer.alloc(0));
    if (!blob) continue;
    const inGit = source.isAllOrNothing
      ? { entry: entry ?? { path: file.path, mode: "100644", oid: "" }, blob }
      : undefined;
    const conversion = entry ? ({ eol: "never" } as const) : file.conversion;
    originals.set(file.path, {
      ...file,
      conversion,
      inGit,
      content: blob,
      working: readWorking(project, file.path),
    });
  }
  return originals;
}
