import { changesSince } from "../git/changes.ts";
import { continueOperation } from "../git/continue.ts";
import { resolveCommit } from "../git/history.ts";
import { readCommits, subjectOf } from "../git/objects.ts";
import type { Repository } from "../git/repository.ts";
import { type Stop, stopAfterThisCommit, stopIn } from "../git/stop.ts";
import type { Invocation } from "../invocation.ts";
import { openProject, type Project } from "../project/project.ts";
import { quotedLines, table } from "../report/layout.ts";
import { EXIT, exitCodeOf, type ReportedFinding, reportOf, SHORT_ID } from "../report/report.ts";
import { printable, shownPath } from "../report/screen.ts";
import { advice, announce, headline, printReport } from "../report/text.ts";
import { resolveConflicts } from "../sources/conflicts/source.ts";
import { stagedMarkers } from "../sources/conflicts/staged-markers.ts";
import { asUserError } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import { reportOnCommits } from "./commits.ts";
import { enterRepository } from "./enter-repository.ts";
import { stdout } from "./screens.ts";
interface ResolveFlags {
  continue?: boolean;
  cache?: boolean;
}

/** What git has said when it was last told to go on. */
interface LastStep {
  stop: Stop;
  hasPassed: boolean;
  output: string;
}

export async function resolve(flags: ResolveFlags): Promise<number> {
  // Each stop of git has its own index and settings, and so its own invocation.
  for (let last: LastStep | undefined; ;) {
    const invocation = await enterRepository("resolve", flags);
    const { repo } = invocation;
    const stop = await stopIn(repo);
    const project = await openProject(invocation);
    const hasConflicts = project.index.unmerged.length > 0;
    const goesOn = !!flags.continue && !!stop && !stop.reason && !last?.hasPassed;

    if (hasConflicts) {
      if (stop?.commit) announce(stdout, `at ${await describeCommit(repo, stop.commit)}`);
      const code = await resolveAndReport(project, goesOn);
      if (code !== EXIT.fine) return code;
    } else if (last && !last.hasPassed && !isResolvedByRerere(project, stop, last))
      return fail("git cannot go on", [{ severity: "error", tool: "git", message: last.output }]);
    if (!goesOn)
      return last || flags.continue ? end(project, stop, last) : alreadyMerged(hasConflicts);

    const markers = await stagedMarkers(project, stop);
    if (markers.length > 0) return fail("conflicts remain", markers, `${BY_HAND}${AND_AGAIN}`);
    if (stop.isForEditing) stopAfterThisCommit(repo);
    invocation.close();
    last = { stop, ...(await goOn(repo, stop, hasConflicts || !!last)) };
  }
}

const BY_HAND = "Resolve these by hand";
const AND_AGAIN = ", stage them, and run `tidyhook resolve --continue` again.";

function fail(failure: string, findings: ReportedFinding[], next?: string): number {
  const report = reportOf(findings);
  printReport(stdout, report, { failure, next });
  return exitCodeOf(report);
}

function alreadyMerged(hadConflicts: boolean): number {
  if (!hadConflicts) announce(stdout, "there are no conflicts");
  return EXIT.fine;
}

/** With rerere.autoUpdate, git stages a resolution that it has seen before, and stops all the same. */
function isResolvedByRerere({ index }: Project, stop: Stop | undefined, last: LastStep): boolean {
  return !!stop?.commit && !stop.reason && stop.key !== last.stop.key && index.sinceHead.length > 0;
}

async function resolveAndReport(project: Project, isContinuing: boolean): Promise<number> {
  const { settled, findings } = await resolveConflicts(project);
  const rows = settled.map(({ path, tools, isRemoved }) => ({
    cells: [stdout.colors.cyan(shownPath(path))],
    text: isRemoved
      ? "removed, as the other side had only reformatted it"
      : printable(tools.join(", ")),
  }));
  if (rows.length > 0) announce(stdout, `settled and staged ${plural(rows.length, "file")}`);
  stdout.inform(table(rows, stdout.width));
  return fail(
    "conflicts remain",
    findings,
    BY_HAND + (isContinuing ? AND_AGAIN : ", and stage them."),
  );
}

async function goOn(
  repo: Repository,
  stop: Stop,
  hadConflicts: boolean,
): Promise<Omit<LastStep, "stop">> {
  const { operation, commit } = stop;
  const isEmpty = (await changesSince(repo, repo.head, "index")).length === 0;
  const stash = await resolveCommit(repo, "refs/stash");
  const isMerge = repo.mergeHeads().length > 0;
  const step = await continueOperation(repo, operation, hadConflicts);

  const isPassed = step.hasPassed || (await stopIn(repo))?.key !== stop.key;
  const isDropped = isEmpty && isPassed && hadConflicts && commit && !isMerge;
  // Git drops the later commits that have become empty by itself, and says so with their ids.
  const byGit = Array.from(
    step.output.matchAll(/^\S+ ([\da-f]{40,}) .* -- /gm),
    ([, id = ""]) => id,
  );
  for (const id of [...(isDropped ? [commit] : []), ...byGit])
    announce(stdout, `dropped ${await describeCommit(repo, id)}, as it has become empty`);
  // An autostash that does not apply is kept as a stash, and git's exit code does not tell.
  if ((await resolveCommit(repo, "refs/stash")) !== stash)
    stdout.print([
      ...headline(stdout, "git says", "yellow"),
      ...quotedLines(step.output).map((line) => `  ${line}`),
    ]);
  return step;
}

async function describeCommit(repo: Repository, id: string): Promise<string> {
  const commit = (await readCommits(repo, [id])).get(id);
  return `${id.slice(0, SHORT_ID)} "${commit ? subjectOf(commit) : ""}"`;
}

async function end(
  project: Project,
  stop: Stop | undefined,
  last: LastStep | undefined,
): Promise<number> {
  const goOnHint = "`git rebase --continue`, and then `tidyhook resolve --continue`";
  if (stop?.reason === "exec")
    return fail("the rebase has stopped, as an `exec` command failed", [
      {
        severity: "error",
        tool: "git",
        message: "`resolve` goes on only from a conflict",
        next: `Put the cause right, and run ${goOnHint}.`,
      },
    ]);
  if (stop)
    announce(
      stdout,
      `the ${stop.operation} has stopped where you asked it to. Go on with ${goOnHint}.`,
    );
  else if (last) {
    announce(stdout, `the ${last.stop.operation} is finished`);
    if (last.stop.onto) await mentionUntidyCommits(project.invocation, last.stop.onto);
  } else if (project.index.unmerged.length === 0)
    announce(stdout, "there are no conflicts, and no merge or rebase is in progress");
  return EXIT.fine;
}

/** Files that the branch has added did not conflict, and so have not been formatted. */
async function mentionUntidyCommits(invocation: Invocation, since: string): Promise<void> {
  const { commits = [] } = await openProject(invocation)
    .then((project) => reportOnCommits(project, "check", { since, formatOnly: true }))
    .catch((error: unknown) => (asUserError(error), reportOf([])));
  if (commits.length === 0) return;
  const command = `tidyhook fix --commits --since ${since.slice(0, 12)}`;
  stdout.inform(
    advice(stdout, [
      `Untidy files remain in ${plural(commits.length, "commit")}. Run \`${command}\`.`,
    ]),
  );
}
