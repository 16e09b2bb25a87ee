import { buffer } from "node:stream/consumers";
import { withResults } from "../ahead/foreground.ts";
import { HOOK_NAMES, type HookName, isHookName, readsStdin } from "../config/hook-names.ts";
import { shortName } from "../git/refs.ts";
import type { Repository } from "../git/repository.ts";
import { assertRightIndex } from "../git/update-index.ts";
import { HookFile } from "../install/hook-file.ts";
import { configuredManagers } from "../install/old-managers.ts";
import { withCauses } from "../pipeline/findings/causes.ts";
import { inspect, tidy } from "../pipeline/pipeline.ts";
import { runsOnBranch } from "../project/conditions.ts";
import { unskippedSettings } from "../project/manifest-skip.ts";
import { openSteps } from "../project/steps.ts";
import { openProject, type Project, readProject } from "../project/project.ts";
import { EXIT, exitCodeOf, type Report } from "../report/report.ts";
import { isQuiet, shownPath } from "../report/screen.ts";
import { advice, announce, headline, printError, printReport } from "../report/text.ts";
import { sourcesOf } from "../sources/hook-event.ts";
import { indexSource } from "../sources/index-source.ts";
import { asUserError, attempt, UserError } from "../system/errors.ts";
import { suggest } from "../system/nearest.ts";
import { makeRecordsDirectory, privatePath } from "../system/records.ts";
import { shellQuote } from "../system/text.ts";
import { writeAtomically } from "../system/working-file.ts";
import { contentIn } from "../tool/edit.ts";
import type { Finding } from "../tool/finding.ts";
import type { HookEvent } from "../tool/tool.ts";
import { isTimeToMentionWarm } from "../workers/warm/control.ts";
import { assertTrusted } from "./assert-trusted.ts";
import { showingFailuresEarly } from "./early-failures.ts";
import { enterRepository } from "./enter-repository.ts";
import { failureTextFor, howToRetry } from "./hook-failure.ts";
import { stderr } from "./screens.ts";
import { lfsNotRun, missingHooks } from "./settings-on-disk.ts";

/** `tidyhook pre-commit`, and `tidyhook hook NAME ARGS`. */
export async function runHook(
  hook: string,
  args: string[],
  flags?: { cache?: boolean },
): Promise<number> {
  if (!isHookName(hook))
    throw new UserError(`"${hook}" is not a hook that tidyhook runs`, suggest(hook, HOOK_NAMES));
  if (isTurnedOff()) return EXIT.fine;
  const code = await runToolsOfHook(hook, args, flags).catch((error: unknown) => {
    printError(stderr, asUserError(error));
    stderr.print(advice(stderr, [howToRetry({ hook, args })]));
    return EXIT.setUp;
  });
  // Git has finished by now, but would pass our exit code on as if `git checkout` itself had failed.
  return hook.startsWith("post-") ? EXIT.fine : code;
}

export function isTurnedOff(): boolean {
  const { NO_TIDYHOOK, NO_GITHOOK_PERLTIDY } = process.env;
  return [NO_TIDYHOOK, NO_GITHOOK_PERLTIDY].some((value) => value && value !== "0");
}

async function runToolsOfHook(
  hook: HookName,
  args: string[],
  flags?: { cache?: boolean },
): Promise<number> {
  const [invocation, event] = await Promise.all([
    enterRepository(hook, flags),
    readEvent(hook, args),
  ]);
  const { repo } = invocation;
  const project = await (hook === "pre-commit" ? openProject : readProject)(invocation);
  if (hook === "pre-commit") {
    mentionEditedConfigs(project);
    mentionOldManager(project);
  }
  if (project.tools.every(({ state }) => state === "off")) return EXIT.fine;
  await assertTrusted(project, ({ options }) => options.hook.includes(hook));
  if (hook === "pre-commit") await assertRightIndex(repo);
  const report = await showingFailuresEarly(invocation, stderr, () =>
    hook === "pre-commit" ? preCommit(project, event) : otherHook(project, event),
  );
  printReport(stderr, report, {
    ...failureTextFor(event, project.tools, report),
    keepAll: (lines) => saveFindings(repo, lines),
  });
  if (exitCodeOf(report) === EXIT.fine) await mentionWarm(repo, report);
  return exitCodeOf(report);
}

async function readEvent(hook: HookName, args: readonly string[]): Promise<HookEvent> {
  const hasInput = readsStdin(hook) && !process.stdin.isTTY;
  return { hook, args, stdin: hasInput ? await buffer(process.stdin) : Buffer.alloc(0) };
}

/** Otherwise a tool that has just been added would not run, and nobody would know. */
function mentionEditedConfigs({ settings: { shared, packages }, index }: Project): void {
  const paths = new Set([...shared, ...packages].map(({ path }) => path));
  for (const path of [...paths].filter((each) => index.tree.editedSettings.has(each))) {
    const name = shownPath(path);
    const text = `edits to ${name} do not count until \`git add ${shellQuote(name)}\``;
    stderr.print(headline(stderr, text, "yellow"));
  }
}

/** All branches and worktrees share the hooks, also those from before a switch. */
function mentionOldManager({ repo, settings }: Project): void {
  if (settings.shared.length > 0) return;
  const manager = configuredManagers(repo.root, "").find(
    ({ files, key }) => key ?? files.length > 0,
  );
  const { owner, script } = new HookFile(repo.hooksDir, "pre-commit");
  if (!manager || owner !== "ours" || script.includes(".chained")) return;
  const text = `this branch has a config for ${manager.name}, whose checks no longer run. Merge the branch that has .tidyhook.yml, or run \`tidyhook init\`.`;
  stderr.print(headline(stderr, text, "yellow"));
}

async function mentionWarm(repo: Repository, { loadWait = 0 }: Report): Promise<void> {
  if (loadWait < 1000 || isQuiet() || !(await isTimeToMentionWarm(repo))) return;
  announce(
    stderr,
    `${(loadWait / 1000).toFixed(1)} s went on loading the tools. \`tidyhook warm on\` keeps them loaded between commits. This is said only once.`,
  );
}

/** Saves the findings in a file, because a hook's tools may be slow, and cannot always be run again by hand. */
function saveFindings({ gitDir }: Repository, lines: string[]): string | undefined {
  const file = privatePath(gitDir, "findings.txt");
  return attempt(() => {
    makeRecordsDirectory(gitDir);
    writeAtomically(file, `${lines.join("\n")}\n`, 0o600);
    return `All are listed in ${shownPath(file)}`;
  });
}

async function preCommit(project: Project, event: HookEvent): Promise<Report> {
  const steps = await openSteps(project, event);
  const source = indexSource(project);
  const tidied = await withResults(project, steps, "commit", (some) => tidy(project, some, source));
  const report = await withCauses(project, steps, source, tidied);
  const warnings = await missingHooks(project);
  const unskipped = await unskippedSettings(
    project,
    project.index.changes.map(({ path }) => path),
  );
  const emptied = report.leavesNothing ? [NOTHING_LEFT] : [];
  return { ...report, findings: [...report.findings, ...emptied, ...warnings, ...unskipped] };
}

const NOTHING_LEFT: Finding = {
  severity: "error",
  message: "tidying undid the only staged change, so there is nothing to commit",
  next: "The tidy files are kept. If you meant --amend or --allow-empty, run it again.",
};

/** Only pre-commit can change what is committed. Elsewhere, formatters report what is untidy. */
async function otherHook(project: Project, event: HookEvent): Promise<Report> {
  const reports: Report[] = [];
  const steps = await openSteps(project, event);
  const sources = await sourcesOf(project, event);
  for (const source of sources) {
    const { refs = [] } = source;
    const branches = refs.map((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1]);
    const due = steps.filter(
      ({ configured: { tool, options } }) =>
        event.hook !== "pre-push" ||
        (branches.length > 0 ? branches : [undefined]).some((branch) =>
          runsOnBranch(tool, options, branch),
        ),
    );
    const report = await inspect(project, due, source);
    const where = sources.length > 1 && `in ${refs.map(shortName).join(", ")}`;
    const findings = report.findings.map((finding) =>
      where &&
      finding.severity === "error" &&
      !finding.rule &&
      !finding.line &&
      finding.detail !== undefined
        ? { ...finding, message: `${finding.message}, ${where}` }
        : finding,
    );
    reports.push({ ...report, findings });
  }
  // The branches and tags of one push often have the same files.
  const files = reports
    .flatMap((report) => report.files)
    .map((file) => [JSON.stringify([contentIn(file.after)?.hash, file.path]), file] as const);
  const findings = reports
    .flatMap((report) => report.findings)
    .map((finding) => [JSON.stringify(finding), finding] as const);
  return {
    isWritten: false,
    examined: 0,
    files: [...new Map(files).values()],
    findings: [
      ...new Map(findings).values(),
      ...(event.hook === "pre-push" ? await lfsNotRun(project.repo) : []),
    ],
  };
}
