import { setTimeout as sleep } from "node:timers/promises";
import type { Repository } from "../git/repository.ts";
import { EXIT } from "../report/report.ts";
import { stdout } from "../report/screen.ts";
import { announce, headline } from "../report/text.ts";
import { UserError } from "../system/errors.ts";
import { firstFor, readProject, Workshop } from "../tools/project.ts";
import { isInCi, tellServer, turnOff, WARM_SETTING } from "../tools/warm/control.ts";
import { enterRepository } from "./here.ts";

export async function warm(wish: "on" | "off" | "status"): Promise<number> {
  const { repo } = await enterRepository();
  if (wish === "off") await turnOff(repo);
  if (wish === "on") await repo.setFlag(WARM_SETTING, true);
  if (wish === "on" && !isInCi() && !(await tellServer(repo, "status"))) await start(repo);
  const text = `warm workers are ${await stateOf(repo)}`;
  if (wish === "status") stdout.print(headline(stdout, text, "green"));
  else announce(stdout, text);
  return EXIT.fine;
}

async function stateOf(repo: Repository): Promise<string> {
  if (!(await repo.flag(WARM_SETTING))) return "off";
  if (isInCi()) return "off while CI is set";
  const pid = await tellServer(repo, "status");
  return pid ? `on, and running as process ${pid}` : "on; the next commit starts them";
}

/** With the formatters loaded that the tracked files call for. */
async function start(repo: Repository): Promise<void> {
  const project = await readProject(repo);
  const workshop = new Workshop(project);
  const files = [...project.staged.tree.entries.values()];
  for (const member of project.members.filter(({ state }) => state !== "off")) {
    const tool = await workshop.open(member);
    const first = await firstFor(tool, files);
    if (first) await tool.steps.prepare?.(first);
  }
  workshop.workers.warm.startServer();
  for (let tries = 0; !(await tellServer(repo, "status")); tries++) {
    if (tries > 200)
      throw new UserError(
        "the warm workers did not start",
        "Commits run cold meanwhile. Check that TMPDIR can hold a socket.",
      );
    await sleep(25);
  }
}
