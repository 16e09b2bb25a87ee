import { HOOK_NAMES, type HookName, isHookName } from "../config/hook-names.ts";
import { describeClaims, unapproved } from "../config/trust.ts";
import { readEvent, scopesOf } from "../hooks/event.ts";
import { hooksMissing } from "../hooks/install.ts";
import { EXIT, exitCodeOf, type Report } from "../report/report.ts";
import { printable, stderr } from "../report/screen.ts";
import { type Occasion, printError, printReport } from "../report/text.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { suggest } from "../system/nearest.ts";
import { inspect, tidy } from "../tidy/pipeline.ts";
import { select, stagedScope } from "../tidy/select.ts";
import { claimsOf } from "../tools/claims.ts";
import { unskippedSettings } from "../tools/perl/manifest-skip.ts";
import { openProject, type Project, readProject } from "../tools/project.ts";
import type { Finding, HookEvent } from "../tools/tool.ts";
import { enterRepository } from "./here.ts";

/** `tidyhook pre-commit`, and `tidyhook hook NAME ARGS`. */
export async function runHook(
  hook: string,
  args: string[],
  flags?: { cache?: boolean },
): Promise<number> {
  if (!isHookName(hook))
    throw new UserError(`"${hook}" is not a hook that tidyhook runs`, suggest(hook, HOOK_NAMES));
  const { NO_TIDYHOOK, NO_GITHOOK_PERLTIDY } = process.env;
  if ([NO_TIDYHOOK, NO_GITHOOK_PERLTIDY].some((value) => value && value !== "0")) return EXIT.fine;
  if (!hook.startsWith("post-")) return runTools(hook, args, flags);
  // The deed is done, and git would pass a failure on as if `git checkout` itself had failed.
  await runTools(hook, args, flags).catch((error: unknown) =>
    printError(stderr, asUserError(error)),
  );
  return EXIT.fine;
}

async function runTools(
  hook: HookName,
  args: string[],
  flags?: { cache?: boolean },
): Promise<number> {
  const [{ repo }, event] = await Promise.all([enterRepository(), readEvent(hook, args)]);
  const project = await (hook === "pre-commit" ? openProject : readProject)(repo, flags);
  if (project.members.every(({ state }) => state === "off")) return EXIT.fine;
  await assertTrusted(project, hook);
  const report = await (hook === "pre-commit"
    ? preCommit(project, event)
    : otherHook(project, event));
  printReport(stderr, report, occasionOf(hook, report));
  return exitCodeOf(report);
}

async function preCommit(project: Project, event: HookEvent): Promise<Report> {
  const report = await tidy(await select(project, stagedScope(project), event));
  const missing = hooksMissing(project.repo, project.members).filter(
    (hook) => hook !== "pre-commit",
  );
  const warnings = missing.map((hook): Finding => {
    return {
      severity: "warning",
      message: `the config needs the ${hook} hook, which is not installed`,
      next: "Run `tidyhook install`.",
    };
  });
  const unskipped = await unskippedSettings(
    project,
    project.staged.changes.map(({ path }) => path),
  );
  return { ...report, findings: [...report.findings, ...warnings, ...unskipped] };
}

/** Only pre-commit can change what is committed. Elsewhere, formatters report what is untidy. */
async function otherHook(project: Project, event: HookEvent): Promise<Report> {
  const reports: Report[] = [];
  for (const scope of await scopesOf(project, event))
    reports.push(await inspect(await select(project, scope, event)));
  return {
    isWritten: false,
    examined: 0,
    files: reports.flatMap(({ files }) => files),
    findings: reports.flatMap(({ findings }) => findings),
  };
}

/** If this hook would run anything that the config supplies, all that it supplies must be approved. */
async function assertTrusted({ repo, members, staged }: Project, hook: HookName): Promise<void> {
  const active = members.filter(({ state }) => state === "on");
  const claims = await claimsOf(active, staged.tree);
  const isDue = claims.some((claim) =>
    active.find(({ tool }) => tool.name === claim.tool)?.options.hook.includes(hook),
  );
  const doubtful = isDue ? await unapproved(repo, claims) : [];
  if (doubtful.length === 0) return;
  throw new UserError(
    [
      "the config has commands that you have not approved, so nothing was run",
      ...describeClaims(doubtful).map(printable),
    ].join("\n"),
    "If they are what you expect, run `tidyhook trust`.",
  );
}

function occasionOf(hook: HookName, { isWritten }: Report): Occasion {
  if (hook === "pre-commit") {
    const failure = isWritten ? "commit stopped" : "commit stopped; nothing was changed";
    return { failure, next: "Fix and stage these, or commit as is with NO_TIDYHOOK=1." };
  }
  if (hook.startsWith("post-")) return { failure: `${hook} failed; git's own work is done` };
  const action =
    /^pre-(push|rebase)$/.exec(hook)?.[1] ?? (hook.includes("commit") ? "commit" : undefined);
  return {
    failure: action ? `${action} stopped` : `stopped by the ${hook} hook`,
    next: "Fix these, or go ahead as is with NO_TIDYHOOK=1.",
  };
}
