/** Tries planned settings on a sample of the project's files, with an index of its own. */
import fs from "node:fs";
import { ownKindsOf, type WrittenOptions } from "../config/options.ts";
import { runOnSample } from "../doctor/sample.ts";
import { writeBlobs } from "../git/blobs.ts";
import { copyIndex } from "../git/edit-index.ts";
import { borrowObjects } from "../git/private-repository.ts";
import { setEntries } from "../git/update-index.ts";
import type { Invocation } from "../invocation.ts";
import { takesFiles } from "../pipeline/assign.ts";
import { openStep, openSteps, type Step } from "../project/steps.ts";
import { type Project, readProject } from "../project/project.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { asUserError } from "../system/errors.ts";
import { onDisk } from "../system/paths.ts";
import { plural } from "../system/text.ts";
import { withTimeLimit } from "../system/time-limit.ts";
import { contentIn } from "../tool/edit.ts";
import type { PlannedFile } from "./plan.ts";

export interface Trial {
  remarks: string[];
  /** For each tool that would change or refuse most of its files, the options that spare old code. */
  oldCodeOptions: Map<string, WrittenOptions>;
  /** It ran out of time, so `oldCodeOptions` are for all tools. */
  isUnfinished?: boolean;
}

const FILES_PER_TOOL = 12;
const TIME_LIMIT_MS = 20_000;

export async function tryOut(
  invocation: Invocation,
  files: readonly PlannedFile[],
  own: readonly string[],
): Promise<Trial> {
  const opening = withSettings(invocation, files);
  const trial = opening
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
      oldCodeOptions: new Map(),
    }));
  const finished = await withTimeLimit(TIME_LIMIT_MS, trial);
  if (finished) return finished;
  // A project that is this slow to check is seldom a new one.
  const steps = (await openSteps(await opening)).filter(takesFiles);
  return {
    remarks: [
      "Trying the tools took too long, so it was given up. `tidyhook check` tries them on all files.",
    ],
    oldCodeOptions: new Map(
      steps
        .filter(({ formatter, isSlow }) => formatter ?? isSlow)
        .map((step) => [step.name, optionsForOldCode(step)]),
    ),
    isUnfinished: true,
  };
}

const optionsForOldCode = ({ formatter, linter }: Step): WrittenOptions => ({
  ...(formatter && { "format-lines": "changed" }),
  ...(linter && { findings: "new" }),
});

async function withSettings(
  invocation: Invocation,
  files: readonly PlannedFile[],
): Promise<Project> {
  const { repo, scratch } = invocation;
  // Its blobs go to a directory of its own, so that a dry run leaves nothing behind.
  const objects = scratch.newDirectory();
  const env = {
    ...repo.env,
    GIT_OBJECT_DIRECTORY: objects,
    GIT_ALTERNATE_OBJECT_DIRECTORIES: objects,
  };
  borrowObjects(objects, `${repo.commonDir}/objects`);
  const trial = repo.withIndex(scratch.newPath(), env);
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

async function run(project: Project, paths: readonly string[]): Promise<Trial> {
  const {
    drafts,
    findings,
    tried: taken,
    problems,
  } = await runOnSample(project, paths, FILES_PER_TOOL);
  const own = project.tools.filter(
    ({ state, options }) => state === "on" && ownKindsOf(options).length > 0,
  );
  const remarks = new Set([
    ...(await missingPrograms(project, own)),
    ...problems.map(
      ({ subject, text, fix = "" }) => `${subject} does not work yet: ${text}. ${fix}`,
    ),
  ]);
  for (const { tool = "", causedBy } of findings)
    if (causedBy)
      remarks.add(
        `${causedBy} and ${tool} fight: ${tool} refuses what ${causedBy} writes. Make their settings agree, or turn one off.`,
      );
  for (const { history, state } of drafts.values()) {
    const undone = history.findIndex(({ before }) => before === contentIn(state));
    const [first, last] = [history[undone]?.tool, history.at(-1)?.tool];
    if (first && last)
      remarks.add(
        `${first} and ${last} fight: ${last} undoes what ${first} writes. Make their settings agree, or turn one off.`,
      );
  }

  const oldCodeOptions = new Map<string, WrittenOptions>();
  const untidy = new Set<string>();
  for (const [tool, tried] of taken) {
    const { name } = tool.tool;
    if (problems.some(({ subject }) => subject === name)) continue;
    const changed = tried.filter((path) => drafts.get(path)?.tools.includes(name));
    const refused = tried.filter((path) =>
      findings.some(
        (finding) => finding.tool === name && finding.path === path && finding.severity === "error",
      ),
    );
    const faulted = new Set([...changed, ...refused]);
    for (const path of faulted) untidy.add(path);
    if (faulted.size * 2 <= tried.length) continue;
    oldCodeOptions.set(name, optionsForOldCode(await openStep(project, tool)));
  }
  const sample = new Set([...taken.values()].flat());
  const count = `Tried on a sample: ${untidy.size} of ${plural(sample.size, "file")} ${untidy.size === 1 ? "is" : "are"} not tidy.`;
  const hasRun = sample.size > 0 && problems.length === 0;
  return { remarks: [...(hasRun || untidy.size > 0 ? [count] : []), ...remarks], oldCodeOptions };
}

async function missingPrograms(
  project: Project,
  tools: readonly ConfiguredTool[],
): Promise<string[]> {
  const problems = tools.map(async (configured) => {
    try {
      await (await openStep(project, configured)).version?.();
      return [];
    } catch (error) {
      const { message, next } = asUserError(error);
      return [`${configured.tool.name} does not work yet: ${message}. ${next}`];
    }
  });
  return (await Promise.all(problems)).flat();
}
