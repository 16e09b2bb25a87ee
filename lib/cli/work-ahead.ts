/** What the warm server runs after `git add`. Nobody sees its output. */
import { workAhead } from "../ahead/background.ts";
import { COLOR_VARIABLE } from "../ahead/foreground.ts";
import { operationIn } from "../git/operation.ts";
import { openSteps } from "../project/steps.ts";
import { openProject } from "../project/project.ts";
import { EXIT } from "../report/report.ts";
import { assertTrusted } from "./assert-trusted.ts";
import { enterRepository } from "./enter-repository.ts";
import { isTurnedOff } from "./hook.ts";

export async function runAhead(): Promise<number> {
  if (isTurnedOff()) return EXIT.fine;
  const { [COLOR_VARIABLE]: color, ...env } = process.env;
  process.env = env;
  const invocation = await enterRepository("pre-commit");
  invocation.intent.wantsColor = !!color;
  invocation.workers.warm.neverStart();
  const project = await openProject(invocation);
  const { repo, index } = project;
  // Git runs no pre-commit hook in a rebase.
  if (
    index.changes.length === 0 ||
    index.unmerged.length > 0 ||
    (await operationIn(repo)) === "rebase"
  )
    return EXIT.fine;
  await assertTrusted(project, ({ options }) => options.hook.includes("pre-commit"));
  await workAhead(
    project,
    await openSteps(project, { hook: "pre-commit", args: [], stdin: Buffer.alloc(0) }),
  );
  return EXIT.fine;
}
