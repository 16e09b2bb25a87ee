import { setTimeout as sleep } from "node:timers/promises";
import { watchOf } from "../ahead/inputs.ts";
import type { Repository } from "../git/repository.ts";
import type { Invocation } from "../invocation.ts";
import { earlyBatch } from "../pipeline/roles/batch.ts";
import { workspaceOf } from "../pipeline/source.ts";
import { firstFor, openStep } from "../project/steps.ts";
import { readProject } from "../project/project.ts";
import { EXIT } from "../report/report.ts";
import { announce, headline } from "../report/text.ts";
import { indexSource } from "../sources/index-source.ts";
import { UserError } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import {
  askServer,
  isInCi,
  setAhead,
  turnOff,
  WARM_SETTING,
  worksAhead,
} from "../workers/warm/control.ts";
import { enterRepository } from "./enter-repository.ts";
import { stdout } from "./screens.ts";

export async function warm(
  wanted: "on" | "off" | "status",
  { ahead = false } = {},
): Promise<number> {
  if (ahead && wanted !== "on")
    throw new UserError("--ahead goes with `warm on`", "Run `tidyhook warm on --ahead`.");
  const invocation = await enterRepository("warm");
  const { repo } = invocation;
  if (wanted === "off" || (wanted === "on" && !ahead && worksAhead(repo))) await turnOff(repo);
  if (wanted === "on") await repo.setFlag(WARM_SETTING, true);
  if (wanted === "on" && !isInCi(repo) && !(await askServer(repo))) await start(invocation);
  if (ahead) {
    setAhead(repo, true);
    // Git names the author to a hook, in these variables.
    const [, name, email] =
      /^(.*) <(.*)>/.exec(
        (await repo.git(["var", "GIT_AUTHOR_IDENT"], { accept: () => true })).toString(),
      ) ?? [];
    const asInHook = repo.withIndex(repo.indexFile, {
      ...repo.env,
      GIT_AUTHOR_NAME: name,
      GIT_AUTHOR_EMAIL: email,
    });
    await askServer(repo, { order: "watch", watch: watchOf(asInHook) });
  }
  const text = `warm workers are ${await stateOf(repo)}`;
  if (wanted === "status") stdout.print(headline(stdout, text, "green"));
  else announce(stdout, text);
  return EXIT.fine;
}

async function stateOf(repo: Repository): Promise<string> {
  if (!(await repo.flag(WARM_SETTING))) return "off";
  if (isInCi(repo)) return "off while CI is set";
  const server = await askServer(repo);
  if (!server) return "on; the next commit starts them";
  const spares = server.spares > 0 ? `${plural(server.spares, "spare worker")} and ` : "";
  return `on, and running as process ${server.pid}, with ${spares}${Math.round(server.memory / 2 ** 20)} MiB of memory${worksAhead(repo) ? `; working ahead: ${server.ahead ?? "from the next commit in this worktree"}` : ""}`;
}

/** With the tools loaded that the tracked files call for. */
async function start(invocation: Invocation): Promise<void> {
  const { repo, workers } = invocation;
  const project = await readProject(invocation);
  const files = [...project.index.tree.entries.values()];
  const workspace = workspaceOf(project, indexSource(project));
  workers.warm.willStart();
  for (const configured of project.tools.filter(({ state }) => state !== "off")) {
    const step = await openStep(project, configured);
    const first = await firstFor(step, files);
    if (first) await step.preload?.(first, earlyBatch(workspace, step));
  }
  workers.warm.startServer();
  for (let tries = 0; !(await askServer(repo)); tries++) {
    if (tries > 1200)
      throw new UserError(
        "the warm workers did not start",
        "Commits run cold meanwhile. Check that TMPDIR can hold a socket.",
      );
    await sleep(25);
  }
}
