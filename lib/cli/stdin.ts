/** `fix --stdin PATH`. Only the result goes to stdout, and after an error nothing does. */
import { MAX_FILE_SIZE } from "../config/settings.ts";
import { forkPoint } from "../git/history.ts";
import { tidyVersions } from "../pipeline/versions.ts";
import { openSteps } from "../project/steps.ts";
import { openProject } from "../project/project.ts";
import { exitCodeOf, reportOf } from "../report/report.ts";
import { printReport } from "../report/text.ts";
import { bufferSource } from "../sources/buffer.ts";
import { nameInRepository } from "../sources/named-paths.ts";
import { UserError } from "../system/errors.ts";
import { PartialInput } from "../system/partial-input.ts";
import { enterRepository } from "./enter-repository.ts";
import { stderr, stdout } from "./screens.ts";

export async function fixStdin(
  typed: string,
  flags: { since?: string; changed?: boolean; cache?: boolean },
): Promise<number> {
  const input = new PartialInput(process.stdin);
  const [invocation] = await Promise.all([
    enterRepository("fix", flags),
    input.readPast(MAX_FILE_SIZE),
  ]);
  const project = await openProject(invocation);
  const bytes = await input.readPast(project.maxFileSize);
  const { repo } = project;
  const path = nameInRepository(project, typed);
  if (path === "" || typed.endsWith("/"))
    throw new UserError("--stdin needs the path of a file", "The file need not exist.");
  const base =
    flags.since === undefined
      ? flags.changed
        ? repo.head
        : undefined
      : await forkPoint(repo, flags.since);
  const steps = await openSteps(project);
  const source = await bufferSource(project, steps, { path, bytes, base });
  const result = await source.write(await tidyVersions(project, steps, source));
  const report = reportOf(result.findings);
  printReport(stderr, report, { failure: "the text could not be tidied" });
  if (!result.bytes) return exitCodeOf(report);
  stdout.writeAsIs(result.bytes);
  // No tool has taken a text over `max-file-size`, so the rest of it follows as it comes.
  for await (const chunk of input.rest) {
    stdout.writeAsIs(chunk);
    await stdout.flush();
  }
  return exitCodeOf(report);
}
