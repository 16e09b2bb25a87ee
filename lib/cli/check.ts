/** `check` and `fix`, which differ only in whether they write. */
import { printAnnotations } from "../report/annotations.ts";
import { printJson } from "../report/json.ts";
import { printPatch } from "../report/patch.ts";
import { exitCodeOf, type Report, reportOf } from "../report/report.ts";
import { stderr, stdout } from "../report/screen.ts";
import { announce, type Occasion, printReport } from "../report/text.ts";
import { asUserError } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import { inspect, tidy } from "../tidy/pipeline.ts";
import { scopeFor } from "../tidy/scope.ts";
import { select } from "../tidy/select.ts";
import { openProject } from "../tools/project.ts";
import { broken, type Finding } from "../tools/tool.ts";
import { enterRepository } from "./here.ts";
import { nothingIsOn } from "./install.ts";
import { editedSettings } from "./settings-on-disk.ts";

export interface CheckFlags {
  staged?: boolean;
  since?: string;
  diff?: boolean;
  json?: boolean;
  cache?: boolean;
}

type Command = "check" | "fix";

export async function checkOrFix(
  command: Command,
  paths: string[],
  flags: CheckFlags,
): Promise<number> {
  const report = await reportOn(command, paths, flags).catch((error: unknown) => {
    if (!flags.json) throw error;
    return reportOf([broken(asUserError(error))]);
  });
  const forPeople = flags.json || flags.diff ? stderr : stdout;
  if (flags.json) printJson(stdout, report);
  else {
    if (flags.diff) printPatch(stdout, report.files);
    printReport(forPeople, report, occasionOf(command, flags, report));
    if (report.files.length + report.findings.length === 0 && forPeople.isTerminal)
      announce(forPeople, `looked at ${plural(report.examined, "file")}; all is tidy`);
  }
  printAnnotations(forPeople, report);
  return exitCodeOf(report);
}

async function reportOn(command: Command, paths: string[], flags: CheckFlags): Promise<Report> {
  const { repo, cwd } = await enterRepository();
  const project = await openProject(repo, flags);
  const { settings, members } = project;
  if (!settings.shared && members.every(({ state }) => state === "off")) throw nothingIsOn(project);

  const scope = await scopeFor(project, { ...flags, paths, cwd });
  // Tidying working files is no occasion to run the tests, or to ask for a ticket.
  const whole = command === "fix" && !flags.staged ? undefined : scope.whole;
  const selection = await select(project, { ...scope, whole });
  const report = await (command === "fix" ? tidy(selection) : inspect(selection));

  const message = "left alone: it has merge conflicts";
  const conflicts = scope.unmerged.map((path): Finding => ({
    severity: "warning",
    path,
    message,
  }));
  const edited = flags.staged ? [] : editedSettings(project);
  return { ...report, findings: [...report.findings, ...conflicts, ...edited] };
}

function occasionOf(command: Command, { staged }: CheckFlags, { files }: Report): Occasion {
  if (command === "fix") return { failure: staged ? "nothing was changed" : "problems remain" };
  const fix = `Run \`tidyhook fix${staged ? " --staged" : ""}\` to tidy the files.`;
  return { failure: "the check failed", next: files.length > 0 ? fix : undefined };
}
