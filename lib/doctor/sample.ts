/** Runs the built-in tools on a few of the project's files, and writes nothing. */
import { ownKindsOf } from "../config/options.ts";
import { explain } from "../pipeline/explain.ts";
import { dryRun } from "../pipeline/pipeline.ts";
import type { StepResult } from "../pipeline/roles/batch.ts";
import { changeSetOf, type Source, workspaceOf } from "../pipeline/source.ts";
import { openSteps, withoutCommitChecks } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { indexSource } from "../sources/index-source.ts";
import { baseName } from "../system/paths.ts";
import { isFailure } from "../tool/finding.ts";
import type { Check } from "./check.ts";

const MAX_CANDIDATES = 300;

export interface Sample extends StepResult {
  /** For each tool, the files that it was tried on. */
  tried: Map<ConfiguredTool, string[]>;
  /** The tools that cannot do their work. */
  problems: Check[];
}

/** Every nth item, so that the sample is from all over the project. */
const spread = <T>(items: readonly T[], count: number): T[] =>
  items.filter((_, i) => i % Math.ceil(items.length / count) === 0);

/** Commands of the project's own may write, or take minutes, so they are left out. */
export async function runOnSample(
  whole: Project,
  paths: readonly string[],
  filesPerTool: number,
): Promise<Sample> {
  const tools = whole.tools.filter(
    ({ state, options }) => state === "on" && ownKindsOf(options).length === 0,
  );
  const project = { ...whole, tools };
  const sourceOf = (some: Iterable<string>): Source => {
    const entries = [...some].flatMap((path) => project.index.tree.entries.get(path) ?? []);
    return indexSource(
      project,
      changeSetOf(entries.map((entry) => ({ ...entry, status: "added" }))),
    );
  };
  const { view, change } = sourceOf(spread(paths, MAX_CANDIDATES));
  const explanations = await explain(project, view, change.files);
  const takenBy = (tool: ConfiguredTool): string[] =>
    explanations.filter(({ matching }) => matching.includes(tool)).map(({ path }) => path);
  const onFiles = tools.filter(({ tool }) => !/^(conflict-markers|file-names)$/.test(tool.name));
  const sample = new Set(onFiles.flatMap((tool) => spread(takenBy(tool), filesPerTool)));
  const { drafts, findings: found } = await dryRun(
    workspaceOf(project, sourceOf(sample)),
    withoutCommitChecks(await openSteps(project)),
  );
  const findings = [...project.invocation.warnings, ...found];

  const problems: Check[] = [];
  for (const configured of onFiles) {
    const { name: subject } = configured.tool;
    const failures = findings.filter((finding) => finding.tool === subject && isFailure(finding));
    // A complaint about a file names a line. A program that only ever prints something else has not started its work.
    const fault =
      failures.find(({ severity }) => severity === "broken") ??
      (failures.every(({ line, message }) => !line && message.includes("failed, with exit code"))
        ? failures[0]
        : undefined);
    const text = [fault?.message, fault?.detail]
      .flatMap((part) => part?.split("\n").slice(0, 2) ?? [])
      .join(": ");
    if (fault)
      problems.push({ subject, text, fix: fault.next ?? "Run it by hand, to see what it needs." });
    problems.push(...(await unusedSettings(project, configured, takenBy(configured))));
  }
  return {
    drafts,
    findings,
    problems,
    tried: new Map(onFiles.map((tool) => [tool, takenBy(tool).filter((path) => sample.has(path))])),
  };
}

/**
 * Settings that lie above none of a tool's files, as in `.config/`, count only if they are passed to the
 * tool.
 */
async function unusedSettings(
  { index: { tree } }: Project,
  { tool, options }: ConfiguredTool,
  paths: readonly string[],
): Promise<Check[]> {
  const found: { path: string; directory: string }[] = [];
  for (const [name, content] of Object.entries(tool.settings ?? {}))
    for (const { path } of tree.endingIn(name))
      if (
        `/${path}`.endsWith(`/${name}`) &&
        content.test((await tree.readSettings(path).catch(() => "")) ?? "")
      )
        found.push({ path, directory: path.slice(0, -name.length) });
  const isUsed = ({ path, directory }: (typeof found)[number]): boolean =>
    paths.some((each) => each.startsWith(directory)) ||
    options.args.some((arg) => arg.includes(baseName(path)));
  const [first] = found;
  if (!first || paths.length === 0 || options.command || found.some(isUsed)) return [];
  const fix = `Pass them with \`args\`, as in \`args: [--config, ${first.path}]\`.`;
  return [
    {
      subject: tool.name,
      text: `it runs without ${first.path}, which lies above none of its files`,
      fix,
    },
  ];
}
