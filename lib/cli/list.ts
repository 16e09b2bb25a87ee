import { type Row, table } from "../report/layout.ts";
import { EXIT } from "../report/report.ts";
import { printable, shownPath, stderr, stdout } from "../report/screen.ts";
import { printWarnings } from "../report/text.ts";
import { explain, type Explanation } from "../tidy/explain.ts";
import { scopeFor } from "../tidy/scope.ts";
import { type Member, NOT_NAMED } from "../tools/lineup.ts";
import { readProject } from "../tools/project.ts";
import { enterRepository } from "./here.ts";
import { editedSettings } from "./settings-on-disk.ts";

export async function list(paths: string[]): Promise<number> {
  const { repo, cwd } = await enterRepository();
  const project = await readProject(repo);
  if (paths.length === 0) {
    const isOff = ({ state }: Member): number => Number(state === "off");
    const members = project.members.toSorted((a, b) => isOff(a) - isOff(b));
    stdout.print(table(members.map(toolRow), stdout.width));
  } else {
    const scope = await scopeFor(project, { paths, cwd });
    for (const explanation of await explain(project, scope)) stdout.print(fileLines(explanation));
  }
  printWarnings(stderr, editedSettings(project));
  return EXIT.fine;
}

function toolRow(member: Member): Row {
  const { green, yellow, dim } = stdout.colors;
  const { tool, state, reason } = member;
  const paint = { on: green, skipped: yellow, off: dim }[state];
  return {
    cells: [printable(tool.name), paint(state)],
    text: `${printable(reason)}; ${dim(summaryOf(member))}`,
  };
}

function summaryOf({ tool, options: { description, hook, required } }: Member): string {
  const remarks = [
    ...(hook.join() === "pre-commit" ? [] : [`on ${hook.join(", ")}`]),
    ...(required ? ["required"] : []),
  ];
  return (
    printable(description ?? tool.summary) + (remarks.length > 0 ? ` (${remarks.join("; ")})` : "")
  );
}

function fileLines({ path, takers, others }: Explanation): string[] {
  const { cyan, green, dim } = stdout.colors;
  const unnamed = others
    .filter(({ reason }) => reason === NOT_NAMED)
    .map(({ member }) => member.tool.name);
  const rows = [
    ...takers.map((member) => ({
      cells: [printable(member.tool.name), green("runs")],
      text: summaryOf(member),
    })),
    ...others
      .filter(({ reason }) => reason !== NOT_NAMED)
      .map(({ member, reason }) => ({
        cells: [printable(member.tool.name), dim("no")],
        text: dim(printable(reason)),
      })),
    { cells: ["the rest", dim("no")], text: dim(`${NOT_NAMED}: ${unnamed.join(", ")}`) },
  ];
  return [cyan(shownPath(path)), ...table(rows, stdout.width)];
}
