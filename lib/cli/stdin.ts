/** `fix --stdin PATH`. Only the result goes to stdout, and after an error nothing does. */
import { MAX_FILE_SIZE } from "../config/settings.ts";
import { forkPoint } from "../git/history.ts";
import { tidyVersions } from "../pipeline/versions.ts";
import { withFormattersOnly } from "../project/formatters.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { selectorOf } from "../project/selector.ts";
import { openSteps } from "../project/steps.ts";
import { openProject } from "../project/project.ts";
import { EXIT, exitCodeOf, reportOf } from "../report/report.ts";
import { printReport } from "../report/text.ts";
import { bufferSource } from "../sources/buffer.ts";
import { MARKER } from "../sources/conflicts/merge.ts";
import { withMergedSettings } from "../sources/conflicts/settings.ts";
import { nameInRepository } from "../sources/named-paths.ts";
import { UserError } from "../system/errors.ts";
import { PartialInput } from "../system/partial-input.ts";
import { shebangOf } from "../system/text.ts";
import type { Candidate } from "../tool/tool.ts";
import { assertTrusted } from "./assert-trusted.ts";
import { enterRepository } from "./enter-repository.ts";
import { stderr, stdout } from "./screens.ts";

export async function fixStdin(
  typed: string,
  flags: { since?: string; changed?: boolean; cache?: boolean; formatOnly?: boolean },
): Promise<number> {
  const input = new PartialInput(process.stdin);
  const [invocation] = await Promise.all([
    enterRepository("fix", flags, typed),
    input.readPast(MAX_FILE_SIZE),
  ]);
  const opened = await openProject(invocation);
  const bytes = await input.readPast(opened.maxFileSize);
  const { repo } = opened;
  const path = nameInRepository(opened, typed);
  if (path === "" || typed.endsWith("/"))
    throw new UserError("--stdin needs the path of a file", "The file need not exist.");
  // Prettier would turn the markers in a Markdown file into a heading and a quotation.
  if (opened.index.unmerged.includes(path) && MARKER.test(bytes.toString("latin1"))) {
    await printWithRest(bytes, input);
    return EXIT.fine;
  }
  const project = await withMergedSettings(opened);
  const base =
    flags.since === undefined
      ? flags.changed
        ? repo.head
        : undefined
      : await forkPoint(repo, flags.since);
  const file = { path, shebang: shebangOf(bytes) };
  // An editor runs this on every save, in any clone, and nobody has typed it.
  await assertTrusted(project, (tool) => mayRewrite(tool, file));
  const all = await openSteps(project);
  const steps = flags.formatOnly ? await withFormattersOnly(project, all, [file]) : all;
  const source = await bufferSource(project, steps, { path, bytes, base });
  const result = await source.write(await tidyVersions(project, steps, source));
  const report = reportOf(result.findings);
  printReport(stderr, report, { failure: "the text could not be tidied" });
  if (result.bytes) await printWithRest(result.bytes, input);
  return exitCodeOf(report);
}

/** No tool takes a text over `max-file-size`, so the rest of the input is copied through unchanged. */
async function printWithRest(start: Buffer, input: PartialInput): Promise<void> {
  stdout.writeAsIs(start);
  for await (const chunk of input.rest) {
    stdout.writeAsIs(chunk);
    await stdout.flush();
    if (stdout.isClosed) break;
  }
}

function mayRewrite(configured: ConfiguredTool, file: Candidate): boolean {
  const { hook, run } = configured.options;
  return hook.includes("pre-commit") && !run && !selectorOf(configured)(file);
}
