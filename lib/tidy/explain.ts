/** Which tools would take a file, and why the others would not. It asks what a run would ask. */
import { isFile } from "../git/tree.ts";
import { asUserError } from "../system/errors.ts";
import type { Member } from "../tools/lineup.ts";
import { type OpenTool, type Project, Workshop } from "../tools/project.ts";
import type { Candidate } from "../tools/tool.ts";
import { refusals, type Scope, type Selection, takesFiles } from "./select.ts";
import { snapshot } from "./snapshot.ts";

export interface Explanation {
  path: string;
  /** In the order in which they would run. */
  takers: Member[];
  others: { member: Member; reason: string }[];
}

export async function explain(project: Project, scope: Scope): Promise<Explanation[]> {
  const workshop = new Workshop(project);
  const { scratch } = workshop;
  const selection: Selection = {
    ...project,
    scope,
    scratch,
    tools: [],
    failures: [],
    warnings: [],
  };
  const { files, unfit } = await snapshot(selection, scope.changes);
  const texts = new Map(files.map((file) => [file.path, file]));
  const candidates = scope.changes.map(({ path }) => texts.get(path) ?? { path });

  const unreadable = new Map<string, string>();
  for (const change of scope.changes.filter(({ path }) => !texts.has(path)))
    unreadable.set(
      change.path,
      isFile(change) ? "it is binary, in LFS, or gone" : "it is no plain file",
    );
  for (const { path, finding } of unfit) unreadable.set(path, finding.message);

  const verdicts = await Promise.all(
    project.members.map(async (member) => {
      const never = (reason: string): Verdict => ({ member, step: 0, reasonFor: () => reason });
      if (member.state !== "on") return never(member.reason);
      try {
        const tool = await workshop.open(member);
        const reasons = await reasonsOf(tool, candidates, unreadable);
        const step = tool.steps.format ? 0 : tool.steps.generator ? 1 : 2;
        return { member, step, reasonFor: (path: string) => reasons.get(path) };
      } catch (error) {
        return never(asUserError(error).message);
      }
    }),
  );
  verdicts.sort((a, b) => a.step - b.step);
  return candidates.map(({ path }) => {
    const answers = verdicts.map(({ member, reasonFor }) => ({
      member,
      reason: reasonFor(path) ?? "",
    }));
    const takers = answers.filter(({ reason }) => !reason).map(({ member }) => member);
    return { path, takers, others: answers.filter(({ reason }) => reason) };
  });
}

interface Verdict {
  member: Member;
  step: number;
  reasonFor: (path: string) => string | undefined;
}

async function reasonsOf(
  tool: OpenTool,
  files: readonly Candidate[],
  unreadable: ReadonlyMap<string, string>,
): Promise<Map<string, string>> {
  const { generator } = tool.steps;
  if (!generator)
    return new Map([...(takesFiles(tool) ? unreadable : []), ...(await refusals(tool, files))]);
  const reason = `it makes ${generator.target} from ${generator.source}`;
  const concerned = [...generator.triggers, generator.target];
  return new Map(
    files.filter(({ path }) => !concerned.includes(path)).map(({ path }) => [path, reason]),
  );
}
