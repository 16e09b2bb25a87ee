import { explain, type Explanation } from "../pipeline/explain.ts";
import { readProject } from "../project/project.ts";
import { type ConfiguredTool, NOT_NAMED } from "../project/resolve-tools.ts";
import { IN_OTHER_PACKAGE } from "../project/selector.ts";
import { type Row, table } from "../report/layout.ts";
import { EXIT } from "../report/report.ts";
import { printable, shownPath } from "../report/screen.ts";
import { advice, printWarnings } from "../report/text.ts";
import { namedFiles } from "../sources/named-paths.ts";
import { enterRepository } from "./enter-repository.ts";
import { stderr, stdout } from "./screens.ts";
import { editedSettings } from "./settings-on-disk.ts";

export async function list(paths: string[], { all = false } = {}): Promise<number> {
  const project = await readProject(await enterRepository("list"));
  if (paths.length === 0) {
    const off = project.tools.filter(({ state, prefix }) => state === "off" && !prefix);
    const on = project.tools.filter((tool) => !off.includes(tool));
    stdout.print(table([...on, ...(all ? off : [])].map(toolRow), stdout.width));
    if (!all) stdout.print(folded(off, on.length === 0));
  } else {
    const { source } = await namedFiles(project, { paths });
    for (const explanation of await explain(project, source.view, source.change.files))
      stdout.print(fileLines(explanation));
  }
  printWarnings(stderr, editedSettings(project));
  return EXIT.fine;
}

function folded(off: readonly ConfiguredTool[], isAllOff: boolean): string[] {
  const names = off.map(({ tool }) => printable(tool.name)).join(", ");
  const lines = [`Off: ${names}.`, "`tidyhook list --all` says what each does, and why it is off."];
  return [...(isAllOff ? ["No tool is on."] : []), ...advice(stdout, lines).map(stdout.colors.dim)];
}

function toolRow(configured: ConfiguredTool): Row {
  const { green, yellow, dim } = stdout.colors;
  const { tool, state, reason } = configured;
  const paint = { on: green, skipped: yellow, off: dim }[state];
  return {
    cells: [printable(tool.name), paint(state)],
    text: `${printable(reason)}; ${dim(summaryOf(configured))}`,
  };
}

function summaryOf({
  tool,
  prefix,
  origins,
  options: { description, hook, required, include },
}: ConfiguredTool): string {
  const remarks = [
    ...(prefix ? [`for ${printable(prefix)}`] : []),
    ...(include && "include" in origins ? [`include: ${printable(include.join(", "))}`] : []),
    ...(hook.join() === "pre-commit" ? [] : [`on ${hook.join(", ")}`]),
    ...(required ? ["required"] : []),
  ];
  return (
    printable(description ?? tool.summary) + (remarks.length > 0 ? ` (${remarks.join("; ")})` : "")
  );
}

function fileLines({ path, matching, others }: Explanation): string[] {
  const { cyan, green, dim } = stdout.colors;
  const unnamed = others
    .filter(({ reason }) => reason === NOT_NAMED)
    .map(({ configured }) => configured.tool.name);
  const rows = [
    ...matching.map((configured) => ({
      cells: [printable(configured.tool.name), green("runs")],
      text: summaryOf(configured),
    })),
    ...others
      .filter(({ reason }) => reason !== NOT_NAMED && reason !== IN_OTHER_PACKAGE)
      .map(({ configured, reason }) => ({
        cells: [printable(configured.tool.name), dim("no")],
        text: dim(printable(reason)),
      })),
    { cells: ["the rest", dim("no")], text: dim(`${NOT_NAMED}: ${unnamed.join(", ")}`) },
  ];
  return [cyan(shownPath(path)), ...table(rows, stdout.width)];
}
