/** Which tools would take a file, and why the others would not. The checks are the same as in a run. */
import { type Entry, isFile } from "../git/tree.ts";
import { isFixer, openStep, type Step } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { IN_OTHER_PACKAGE, selectorOf } from "../project/selector.ts";
import { asUserError } from "../system/errors.ts";
import type { Candidate } from "../tool/tool.ts";
import { skipReasons, takesFiles } from "./assign.ts";
import { readInView } from "./read/in-view.ts";
import type { View } from "./source.ts";

export interface Explanation {
  path: string;
  /** In the order in which they would run. */
  matching: ConfiguredTool[];
  /** One of the matching tools is a formatter or a fixer. */
  isFormatted: boolean;
  others: { configured: ConfiguredTool; reason: string }[];
}

export async function explain(
  project: Project,
  view: View,
  entries: readonly Entry[],
): Promise<Explanation[]> {
  const { files, skipped } = await readInView(project, view, entries);
  const texts = new Map(files.map((file) => [file.path, file]));
  const candidates = entries.map(({ path }) => texts.get(path) ?? { path });

  const unreadable = new Map<string, string>();
  for (const change of entries.filter(({ path }) => !texts.has(path)))
    unreadable.set(
      change.path,
      isFile(change) ? "it is binary, in LFS, or gone" : "it is no plain file",
    );
  for (const { path, finding } of skipped) unreadable.set(path, finding.message);

  const choices = await Promise.all(
    project.tools.map(async (configured) => {
      const never = (reason: string): ToolChoice => ({
        configured,
        rank: 0,
        reasonFor: (path) =>
          selectorOf(configured)({ path }) === IN_OTHER_PACKAGE ? IN_OTHER_PACKAGE : reason,
      });
      if (configured.state !== "on") return never(configured.reason);
      try {
        const step = await openStep(project, configured);
        const reasons = await reasonsOf(step, candidates, unreadable);
        const rank = isFixer(step) ? 0 : step.generator ? 1 : 2;
        return { configured, rank, reasonFor: (path: string) => reasons.get(path) };
      } catch (error) {
        return never(asUserError(error).message);
      }
    }),
  );
  choices.sort((a, b) => a.rank - b.rank);
  return candidates.map(({ path }) => {
    const answers = choices.map(({ configured, reasonFor }) => ({
      configured,
      reason: reasonFor(path) ?? "",
    }));
    const matching = answers.filter(({ reason }) => !reason).map(({ configured }) => configured);
    const isFormatted = choices.some(({ rank, reasonFor }) => rank === 0 && !reasonFor(path));
    return { path, matching, isFormatted, others: answers.filter(({ reason }) => reason) };
  });
}

interface ToolChoice {
  configured: ConfiguredTool;
  rank: number;
  reasonFor: (path: string) => string | undefined;
}

async function reasonsOf(
  step: Step,
  files: readonly Candidate[],
  unreadable: ReadonlyMap<string, string>,
): Promise<Map<string, string>> {
  const { generator } = step;
  if (!generator)
    return new Map([...(takesFiles(step) ? unreadable : []), ...(await skipReasons(step, files))]);
  const reason = `it makes ${generator.target} from ${generator.source}`;
  const concerned = [...generator.triggers, generator.target];
  return new Map(
    files.filter(({ path }) => !concerned.includes(path)).map(({ path }) => [path, reason]),
  );
}
