/** Has the tidied files, and the change as a whole, judged. */
import { asUserError } from "../system/errors.ts";
import type { OpenTool } from "../tools/project.ts";
import { broken, type Finding } from "../tools/tool.ts";
import { onChangedLines } from "./changed-lines.ts";
import { batchFor, type Draft, draftOf, type Sighting, sightings } from "./format.ts";
import type { Assignments, Selection } from "./select.ts";

export async function lint(
  selection: Selection,
  assignments: Assignments,
  tidied: ReadonlyMap<string, Draft>,
): Promise<Sighting[]> {
  const { scope, tools } = selection;

  async function findingsOf(tool: OpenTool, drafts: typeof tidied): Promise<Finding[]> {
    const { steps, options } = tool;
    const batch = batchFor(selection, drafts, assignments.get(tool) ?? []);
    const changes = (steps.check && scope.whole)?.filter(
      ({ path }) => !tool.passesOver(drafts.get(path) ?? { path }),
    );
    const isConcerned = changes && (changes.length > 0 || !(options.include ?? options.shebang));
    const findings = [
      ...((batch.files.length > 0 ? await steps.lint?.(batch) : undefined) ?? []),
      ...((isConcerned ? await steps.check?.(changes, batch) : undefined) ?? []),
    ];
    return options.lines === "changed" ? onChangedLines(selection, drafts, findings) : findings;
  }

  const all = tools.map(async (tool) => {
    const drafts = tool.steps.lintsUntidied
      ? new Map([...tidied].map(([path, { original }]) => [path, draftOf(original)]))
      : tidied;
    const findings = await findingsOf(tool, drafts).catch((error: unknown) => [
      broken(asUserError(error)),
    ]);
    return sightings(tool, findings, drafts);
  });
  return (await Promise.all(all)).flat();
}
