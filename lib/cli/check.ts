/** `check` and `fix`, which differ only in whether they write. */
import { withResults } from "../ahead/foreground.ts";
import { untrackedFiles } from "../git/attributes.ts";
import { TRY_RESOLVE } from "../git/operation.ts";
import { explain } from "../pipeline/explain.ts";
import { withCauses } from "../pipeline/findings/causes.ts";
import { inspect, tidy } from "../pipeline/pipeline.ts";
import { DETACHED } from "../project/conditions.ts";
import { withFormattersOnly } from "../project/formatters.ts";
import { openSteps, type Step, withoutCommitChecks } from "../project/steps.ts";
import { openProject, type Project } from "../project/project.ts";
import { printAnnotations } from "../report/annotations.ts";
import { printJson } from "../report/json.ts";
import { printPatch } from "../report/patch.ts";
import { exitCodeOf, type Report, reportOf } from "../report/report.ts";
import { appendStepSummary } from "../report/step-summary.ts";
import { announce, type FailureText, printReport } from "../report/text.ts";
import { assertNoUnmergedSettings } from "../sources/conflicts/settings.ts";
import { asNew, namedFiles, type NamedFiles } from "../sources/named-paths.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { plural, shellQuote } from "../system/text.ts";
import { broken, type Finding } from "../tool/finding.ts";
import { reportOnCommits } from "./commits.ts";
import { showingFailuresEarly } from "./early-failures.ts";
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
  formatOnly?: boolean;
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
    printReport(forPeople, report, { ...failureTextFor(command, paths, flags, report), keepAll });
    if (
      report.files.length + report.findings.length + (report.commits?.length ?? 0) === 0 &&
      forPeople.isTerminal
    )
      announce(forPeople, `looked at ${plural(report.examined, "file")}; all is tidy`);
  }
  printAnnotations(forPeople, report, fixCommandFor(paths, flags));
  const { GITHUB_STEP_SUMMARY } = process.env;
  if (forPeople.isOnGitHub && GITHUB_STEP_SUMMARY)
    appendStepSummary(GITHUB_STEP_SUMMARY, report, fixCommandFor(paths, flags));
  return exitCodeOf(report);
}

async function reportOn(command: Command, paths: string[], flags: CheckFlags): Promise<Report> {
  const project = await openProject(await enterRepository(command, flags));
  const { settings, tools } = project;
  if (settings.shared.length === 0 && tools.every(({ state }) => state === "off"))
    throw nothingIsOn(project);

  if (flags.commits) return reportOnCommits(project, command, flags);
  await assertNoUnmergedSettings(project);

  const named = await namedFiles(project, { ...flags, paths });
  const all = await openSteps(project);
  const steps = flags.formatOnly
    ? await withFormattersOnly(project, all, named.source.change.files)
    : all;
  const check = (some: readonly Step[]): Promise<Report> => inspect(project, some, named.source);
  // `fix` on working files makes no commit, so `run` tools and commit guards are left out.
  const run = (): Promise<Report> =>
    command === "fix"
      ? tidy(project, flags.staged ? steps : withoutCommitChecks(steps), named.source)
      : flags.staged
        ? withResults(project, steps, "check", check)
        : check(steps);
  // Without --staged, `fix` rewrites the files after a failure too, which moves their lines.
  const isEarly = !flags.json && (command === "check" || flags.staged);
  const found = await (isEarly
    ? showingFailuresEarly(project.invocation, flags.diff ? stderr : stdout, run)
    : run());
  const report = await withCauses(project, steps, named.source, found);

  const message = "left alone: it has merge conflicts";
  const conflicts = named.unmerged.map((path): Finding => ({
    severity: "warning",
    path,
    message,
    next: TRY_RESOLVE,
  }));
  const edited = flags.staged ? [] : editedSettings(project);
  const isForPeople = command === "fix" && !flags.staged && !flags.json;
  const untracked = isForPeople ? await passedOver(project, named) : [];
  const remarks = [...conflicts, ...edited, ...untracked, ...skippedWhileDetached(project)];
  return { ...report, findings: [...report.findings, ...remarks] };
}

/** CI mostly checks out a detached HEAD, and would pass without the tools that the team relies on. */
function skippedWhileDetached({ tools }: Project): Finding[] {
  const skipped = tools.filter(
    ({ options, reason }) =>
      options.required && options.hook.includes("pre-commit") && reason.endsWith(DETACHED),
  );
  return [...new Set(skipped.map(({ tool }) => tool.name))].map((name) => ({
    severity: "warning",
    message: `${name} is required, but was skipped: its \`branches\` do not match ${DETACHED}`,
    next: "To run it, give the commit its branch with `git switch -C NAME`.",
  }));
}

const MAX_PATHS_REPEATED = 5;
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

/** The `fix` that takes the same files and lines as this `check`. */
function fixCommandFor(paths: readonly string[], flags: CheckFlags): string {
  const { staged, changed, commits, since } = flags;
  const words = [
    "tidyhook",
    "fix",
    ...(commits ? ["--commits"] : staged ? ["--staged"] : changed ? ["--changed"] : []),
    ...(flags.formatOnly ? ["--format-only"] : []),
    ...(since === undefined ? [] : ["--since", since]),
    ...(paths.length > MAX_PATHS_REPEATED ? [] : paths.map((path) => path.replace(/^-/, "./-"))),
  ];
  return words.map(shellQuote).join(" ");
}

function failureTextFor(
  command: Command,
  paths: readonly string[],
  flags: CheckFlags,
  { files, isWritten }: Report,
): FailureText {
  const { staged, commits } = flags;
  if (command === "fix")
    return {
      failure: (staged || commits) && !isWritten ? "nothing was changed" : "problems remain",
    };
  const next = `Run \`${fixCommandFor(paths, flags)}\` to tidy ${commits ? "them" : "the files"}.`;
  return { failure: "the check failed", next: commits || files.length > 0 ? next : undefined };
}
