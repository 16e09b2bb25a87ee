import { continueOperation } from "../git/continue.ts";
import { type Operation, operationIn } from "../git/operation.ts";
import { tidyVersions } from "../pipeline/versions.ts";
import { openSteps } from "../project/steps.ts";
import { openProject, type Project } from "../project/project.ts";
import { table } from "../report/layout.ts";
import { EXIT, exitCodeOf, reportOf } from "../report/report.ts";
import { printable, shownPath } from "../report/screen.ts";
import { announce, printReport } from "../report/text.ts";
import { conflictsSource } from "../sources/conflicts/source.ts";
import { plural } from "../system/text.ts";
import { enterRepository } from "./enter-repository.ts";
import { stdout } from "./screens.ts";

export async function resolve(flags: { continue?: boolean; cache?: boolean }): Promise<number> {
  // Each stop of git has its own index and settings, and so its own invocation.
  for (let stop = 0, failure: string | undefined; ; stop++) {
    const invocation = await enterRepository("resolve", flags);
    const { repo } = invocation;
    const operation = operationIn(repo);
    const project = await openProject(invocation);
    const hadConflicts = project.index.unmerged.length > 0;
    if (hadConflicts) {
      const code = await resolveAndReport(project, flags.continue && operation);
      if (code !== EXIT.fine) return code;
    } else if (failure !== undefined) {
      printReport(stdout, reportOf([{ severity: "error", tool: "git", message: failure }]), {
        failure: "git cannot go on",
      });
      return EXIT.content;
    } else if (stop === 0 && !(flags.continue && operation))
      announce(stdout, "there are no conflicts");
    if (!flags.continue || !operation) return EXIT.fine;

    invocation.close();
    const { hasPassed, output } = await continueOperation(repo, operation, hadConflicts);
    if (hasPassed) {
      announce(
        stdout,
        operationIn(repo)
          ? `the ${operation} has stopped where you asked it to`
          : `the ${operation} is finished`,
      );
      return EXIT.fine;
    }
    failure = output;
  }
}

async function resolveAndReport(
  project: Project,
  continuing: Operation | false | undefined,
): Promise<number> {
  const steps = await openSteps(project);
  const source = await conflictsSource(project, steps);
  const { settled, findings } = await source.write(await tidyVersions(project, steps, source));
  const rows = settled.map(({ path, tools, isRemoved }) => ({
    cells: [stdout.colors.cyan(shownPath(path))],
    text: isRemoved
      ? "removed, as the other side had only reformatted it"
      : printable(tools.join(", ")),
  }));
  if (rows.length > 0) announce(stdout, `settled and staged ${plural(rows.length, "file")}`);
  stdout.inform(table(rows, stdout.width));
  const report = reportOf(findings);
  const then = continuing
    ? ", stage them, and run `tidyhook resolve --continue` again"
    : ", and stage them";
  printReport(stdout, report, {
    failure: "conflicts remain",
    next: `Resolve these by hand${then}.`,
  });
  return exitCodeOf(report);
}
