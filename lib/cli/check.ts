/** `check` and `fix`, which differ only in whether they write. */
import { withResults } from "../ahead/foreground.ts";
import { untrackedFiles } from "../git/attributes.ts";
import { explain } from "../pipeline/explain.ts";
import { withUnseenFiles } from "../pipeline/findings/unseen-files.ts";
import { inspect, tidy } from "../pipeline/pipeline.ts";
import { openSteps, type Step, withoutCommitChecks } from "../project/steps.ts";
import { openProject, type Project } from "../project/project.ts";
import { printAnnotations } from "../report/annotations.ts";
import { printJson } from "../report/json.ts";
import { printPatch } from "../report/patch.ts";
import { exitCodeOf, type Report, reportOf } from "../report/report.ts";
import { announce, type FailureText, printReport } from "../report/text.ts";
import { asNew, namedFiles, type NamedFiles } from "../sources/named-paths.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { plural, shellQuote } from "../system/text.ts";
import { broken, type Finding } from "../tool/finding.ts";
import { reportOnCommits } from "./commits.ts";
import { enterRepository } from "./enter-repository.ts";
import { nothingIsOn } from "./install.ts";
import { stderr, stdout } from "./screens.ts";
import { editedSettings } from "./settings-on-disk.ts";
import { fixStdin } from "./stdin.ts";

export interface CheckFlags {
  staged?: boolean;
  since?: string;
  diff?: boolean;
  json?: boolean;
  cache?: boolean;
  changed?: boolean;
  commits?: boolean;
  gpgSign?: boolean;
  stdin?: string;
}

type Command = "check" | "fix";

export async function checkOrFix(
  command: Command,
  paths: string[],
  flags: CheckFlags,
): Promise<number> {
  if (paths.length > 0 && (flags.commits ?? flags.stdin !== undefined))
    throw new UserError(
      `--${flags.commits ? "commits" : "stdin"} takes no further paths`,
      `See \`tidyhook ${command} --help\`.`,
    );
  if (flags.stdin !== undefined) return fixStdin(flags.stdin, flags);
  const report = await reportOn(command, paths, flags).catch((error: unknown) => {
    if (!flags.json) throw error;
    return reportOf([broken(asUserError(error))]);
  });
  const forPeople = flags.json || flags.diff ? stderr : stdout;
  if (flags.json) printJson(stdout, report);
  else {
    if (flags.diff) await printPatch(stdout, report.files);
    const keepAll = (): string | undefined =>
      forPeople.isTerminal ? "To see all, add `2>&1 | less` to the command." : undefined;
    printReport(forPeople, report, { ...failureTextFor(command, flags, report), keepAll });
    if (
      report.files.length + report.findings.length + (report.commits?.length ?? 0) === 0 &&
      forPeople.isTerminal
    )
      announce(forPeople, `looked at ${plural(report.examined, "file")}; all is tidy`);
  }
  printAnnotations(forPeople, report);
  return exitCodeOf(report);
}

async function reportOn(command: Command, paths: string[], flags: CheckFlags): Promise<Report> {
  const project = await openProject(await enterRepository(command, flags));
  const { settings, tools } = project;
  if (settings.shared.length === 0 && tools.every(({ state }) => state === "off"))
    throw nothingIsOn(project);

  if (flags.commits) return reportOnCommits(project, command, flags);

  const named = await namedFiles(project, { ...flags, paths });
  const steps = await openSteps(project);
  const check = (some: readonly Step[]): Promise<Report> => inspect(project, some, named.source);
  // `fix` on working files makes no commit, so `run` tools and commit guards are left out.
  const found = await (command === "fix"
    ? tidy(project, flags.staged ? steps : withoutCommitChecks(steps), named.source)
    : flags.staged
      ? withResults(project, steps, "check", check)
      : check(steps));
  const report = await withUnseenFiles(project, steps, named.source, found);

  const message = "left alone: it has merge conflicts";
  const conflicts = named.unmerged.map((path): Finding => ({
    severity: "warning",
    path,
    message,
  }));
  const edited = flags.staged ? [] : editedSettings(project);
  const isForPeople = command === "fix" && !flags.staged && !flags.json;
  const untracked = isForPeople ? await passedOver(project, named) : [];
  return { ...report, findings: [...report.findings, ...conflicts, ...edited, ...untracked] };
}

const MAX_UNTRACKED = { tried: 200, named: 5 };

/** Notes on the untracked files that a tool would have taken, had they been named. */
async function passedOver(project: Project, { source, isNamed }: NamedFiles): Promise<Finding[]> {
  const taken = new Set(source.change.files.map(({ path }) => path));
  const changes = (await untrackedFiles(project.repo))
    .filter((path) => isNamed(path) && !taken.has(path))
    .slice(0, MAX_UNTRACKED.tried)
    .map(asNew);
  const explained = changes.length > 0 ? await explain(project, source.view, changes) : [];
  const paths = explained.filter(({ isFormatted }) => isFormatted).map(({ path }) => path);
  return paths.slice(0, MAX_UNTRACKED.named).map((path, i) => {
    const more = i === MAX_UNTRACKED.named - 1 && paths.length > i + 1 ? " So are more files." : "";
    const message = `left alone, as it is untracked.${more} Name it, or run \`git add\` first.`;
    return { severity: "note", path, message };
  });
}

function failureTextFor(
  command: Command,
  { staged, changed, commits, since }: CheckFlags,
  { files, isWritten }: Report,
): FailureText {
  if (command === "fix")
    return {
      failure: (staged || commits) && !isWritten ? "nothing was changed" : "problems remain",
    };
  if (commits)
    return {
      failure: "the check failed",
      next: `Run \`tidyhook fix --commits${since ? ` --since ${shellQuote(since)}` : ""}\` to tidy them.`,
    };
  const fix = `Run \`tidyhook fix${staged ? " --staged" : changed ? " --changed" : ""}\` to tidy the files.`;
  return { failure: "the check failed", next: files.length > 0 ? fix : undefined };
}
