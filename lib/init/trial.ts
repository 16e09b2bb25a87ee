/** Tries planned settings on a sample of the project's files, with an index of its own. */
import fs from "node:fs";
import { ownKindsOf, type WrittenOptions } from "../config/options.ts";
import { writeBlobs } from "../git/blobs.ts";
import { copyIndex } from "../git/edit-index.ts";
import { setEntries } from "../git/update-index.ts";
import type { Invocation } from "../invocation.ts";
import { explain } from "../pipeline/explain.ts";
import { dryRun } from "../pipeline/pipeline.ts";
import { type Source, workspaceOf } from "../pipeline/source.ts";
import { openTool, openTools } from "../project/open-tools.ts";
import { type Project, readProject } from "../project/project.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { indexSource } from "../sources/staged.ts";
import { asUserError } from "../system/errors.ts";
import { onDisk } from "../system/paths.ts";
import { plural } from "../system/text.ts";
import { withTimeLimit } from "../system/time-limit.ts";
import type { PlannedFile } from "./plan.ts";

export interface Trial {
  remarks: string[];
  /** For each tool that would change or refuse most of its files, the options that spare old code. */
  sparing: Map<string, WrittenOptions>;
}

const MAX_CANDIDATES = 300;
const FILES_PER_TOOL = 12;
const TIME_LIMIT_MS = 20_000;

export async function tryOut(
  invocation: Invocation,
  files: readonly PlannedFile[],
  own: readonly string[],
): Promise<Trial> {
  const trial = withSettings(invocation, files)
    .then((project) =>
      run(
        project,
        own.filter(
          (path) => project.index.tree.has(path) && !files.some((file) => file.path === path),
        ),
      ),
    )
    .catch((error: unknown): Trial => ({
      remarks: [`The settings could not be tried: ${asUserError(error).message}`],
      sparing: new Map(),
    }));
  const gaveUp =
    "Trying the tools took too long, so it was given up. `tidyhook check` tries them on all files.";
  return (await withTimeLimit(TIME_LIMIT_MS, trial)) ?? { remarks: [gaveUp], sparing: new Map() };
}

async function withSettings(
  invocation: Invocation,
  files: readonly PlannedFile[],
): Promise<Project> {
  const { repo, scratch } = invocation;
  const trial = repo.withIndex(scratch.newPath());
  if (fs.existsSync(repo.indexFile)) copyIndex(repo.indexFile, trial.indexFile);
  const contents = files.map(({ path, text }) => ({
    path,
    content: scratch.store(
      text === undefined ? fs.readFileSync(onDisk(repo.root, path)) : Buffer.from(text),
    ),
  }));
  await writeBlobs(
    trial,
    contents.map(({ content }) => content),
  );
  const updates = contents.map(({ path, content }) => ({
    path,
    after: { path, mode: "100644", oid: repo.objectId("blob", content.read()) },
  }));
  await setEntries(trial, trial.indexFile, updates);
  return readProject(invocation, trial);
}

/** Every nth item, so that the sample is from all over the project. */
const spread = <T>(items: readonly T[], count: number): T[] =>
  items.filter((_, i) => i % Math.ceil(items.length / count) === 0);

async function run(whole: Project, paths: readonly string[]): Promise<Trial> {
  // Commands of the project's own may write, or take minutes. They are only looked for.
  const on = whole.tools.filter(({ state }) => state === "on");
  const project = { ...whole, tools: on.filter(({ options }) => ownKindsOf(options).length === 0) };
  const { tree } = project.index;
  const sourceOf = (some: Iterable<string>): Source => ({
    ...indexSource(project),
    allChanges: undefined,
    bases: [],
    changes: [...some]
      .flatMap((path) => tree.entries.get(path) ?? [])
      .map((entry) => ({ ...entry, status: "added" })),
  });
  const explanations = await explain(project, sourceOf(spread(paths, MAX_CANDIDATES)));
  const taken = project.tools
    .filter(({ tool }) => !/^(conflict-markers|file-names)$/.test(tool.name))
    .map((tool) => ({
      tool,
      name: tool.tool.name,
      paths: explanations.filter(({ matching }) => matching.includes(tool)).map(({ path }) => path),
    }));
  const sample = new Set(taken.flatMap((tool) => spread(tool.paths, FILES_PER_TOOL)));
  const { drafts, findings: found } = await dryRun(
    workspaceOf(project, sourceOf(sample)),
    await openTools(project),
  );
  const findings = [...project.invocation.warnings, ...found];

  const remarks = new Set<string>(
    await missingPrograms(
      whole,
      on.filter((tool) => !project.tools.includes(tool)),
    ),
  );
  for (const { severity, tool = "", message, next = "", causedBy } of findings) {
    if (severity === "broken")
      remarks.add(`${tool} does not work yet: ${message.split("\n", 1)[0] ?? ""}. ${next}`);
    if (causedBy)
      remarks.add(
        `${causedBy} and ${tool} fight: ${tool} refuses what ${causedBy} writes. Make their settings agree, or turn one off.`,
      );
  }
  for (const { history, content } of drafts.values()) {
    const undone = history.findIndex(({ before }) => before === content);
    const [first, last] = [history[undone]?.tool, history.at(-1)?.tool];
    if (first && last)
      remarks.add(
        `${first} and ${last} fight: ${last} undoes what ${first} writes. Make their settings agree, or turn one off.`,
      );
  }

  const sparing = new Map<string, WrittenOptions>();
  const untidy = new Set<string>();
  for (const { tool, name, paths: its } of taken) {
    const tried = its.filter((path) => sample.has(path));
    const changed = tried.filter((path) => drafts.get(path)?.tools.includes(name));
    const refused = tried.filter((path) =>
      findings.some(
        (finding) => finding.tool === name && finding.path === path && finding.severity === "error",
      ),
    );
    const faulted = new Set([...changed, ...refused]);
    for (const path of faulted) untidy.add(path);
    if (faulted.size * 2 <= tried.length) continue;
    const { formatter, linter } = await openTool(project, tool);
    sparing.set(name, {
      ...(formatter && { "format-lines": "changed" }),
      ...(linter && { lines: "changed" }),
    });
  }
  const count = `Tried on a sample: ${untidy.size} of ${plural(sample.size, "file")} ${untidy.size === 1 ? "is" : "are"} not tidy.`;
  const hasRun = sample.size > 0 && !findings.some(({ severity }) => severity === "broken");
  return { remarks: [...(hasRun || untidy.size > 0 ? [count] : []), ...remarks], sparing };
}

async function missingPrograms(
  project: Project,
  tools: readonly ConfiguredTool[],
): Promise<string[]> {
  const problems = tools.map(async (configured) => {
    try {
      await (await openTool(project, configured)).version?.();
      return [];
    } catch (error) {
      const { message, next } = asUserError(error);
      return [`${configured.tool.name} does not work yet: ${message}. ${next}`];
    }
  });
  return (await Promise.all(problems)).flat();
}
