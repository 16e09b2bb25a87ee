import { setTimeout as sleep } from "node:timers/promises";
import * as v from "valibot";
import { watchOf } from "../ahead/foreground.ts";
import { describeHistory } from "../ahead/history.ts";
import { nameOf } from "../ahead/inputs.ts";
import { obstacles } from "../ahead/obstacles.ts";
import { authorVariables, lastingEnvironment } from "../ahead/variables.ts";
import type { Repository } from "../git/repository.ts";
import type { Invocation } from "../invocation.ts";
import { earlyBatch } from "../pipeline/roles/batch.ts";
import { workspaceOf } from "../pipeline/source.ts";
import { firstFor, openStep, openSteps } from "../project/steps.ts";
import { readProject } from "../project/project.ts";
import { table } from "../report/layout.ts";
import { EXIT } from "../report/report.ts";
import { printable } from "../report/screen.ts";
import { announce, headline } from "../report/text.ts";
import { indexSource } from "../sources/index-source.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { readJson } from "../system/json.ts";
import { runProcess } from "../system/process.ts";
import { plural } from "../system/text.ts";
import {
  askServer,
  isInCi,
  setAhead,
  turnOff,
  WARM_SETTING,
  worksAhead,
} from "../workers/warm/control.ts";
import type { Watch } from "../workers/warm/messages.ts";
import { assertTrusted } from "./assert-trusted.ts";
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
  if (wanted === "on") await repo.set(WARM_SETTING, true);
  if (wanted === "on" && !isInCi(repo) && !(await askServer(repo))) await start(invocation);
  if (ahead) {
    setAhead(repo, true);
    await askServer(repo, { order: "watch", watch: await watchAsInHook(invocation) });
  }
  const text = `warm workers are ${await stateOf(repo)}`;
  if (wanted === "status") stdout.print(headline(stdout, text, "green"));
  else announce(stdout, text);
  if (wanted === "status" && worksAhead(repo))
    stdout.print(describeHistory(invocation).map((line) => `  ${printable(line)}`));
  if (ahead) await nameObstacles(invocation);
  return EXIT.fine;
}

/**
 * Gets Node and the environment as the hook would: the hook reads the user's init.sh, and may find another
 * Node. The first commit should find the same inputs.
 */
async function watchAsInHook({ repo, intent }: Invocation): Promise<Watch> {
  const script = `init=\${XDG_CONFIG_HOME:-$HOME/.config}/tidyhook/init.sh
    [ ! -f "$init" ] || . "$init" >&2
    cd "$1"; node=./node_modules/.bin/node; [ -x "$node" ] || node=$(command -v node) || node=$2
    exec "$node" -p "JSON.stringify([process.execPath, process.env])"`;
  const { stdout: printed } = await runProcess(
    {
      command: ["/bin/sh", "-c", script, "sh", repo.root, process.execPath],
      cwd: repo.root,
      env: { ...lastingEnvironment(repo.env), ...(await authorVariables(repo)) },
    },
    { milliseconds: 30_000, outputBytes: 2 ** 24 },
  );
  const schema = v.tuple([v.string(), v.record(v.string(), v.string())]);
  const [node, env] = readJson(printed.toString(), schema) ?? [process.execPath, repo.env];
  return watchOf({ repo: repo.withIndex(repo.indexFile, env), intent }, node);
}

async function nameObstacles(invocation: Invocation): Promise<void> {
  const project = await readProject(invocation);
  const rows = Array.from(obstacles(await openSteps(project)), ([step, reason]) => ({
    cells: [printable(nameOf(step))],
    text: printable(reason),
  }));
  if (rows.length > 0)
    stdout.print([
      ...headline(stdout, "these tools cannot work ahead", "yellow"),
      ...table(rows, stdout.width),
    ]);
  await assertTrusted(project, ({ options }) => options.hook.includes("pre-commit")).catch(
    (error: unknown) => {
      asUserError(error);
      stdout.print(
        headline(stdout, "nothing works ahead until you run `tidyhook trust`", "yellow"),
      );
    },
  );
}

async function stateOf(repo: Repository): Promise<string> {
  if (!(await repo.flag(WARM_SETTING))) return "off";
  if (isInCi(repo)) return "off while CI is set";
  const server = await askServer(repo);
  if (!server) return "on; the next commit starts them";
  const spares = server.spares > 0 ? `${plural(server.spares, "spare worker")} and ` : "";
  return `on, and running as process ${server.pid}, with ${spares}${Math.round(server.memory / 2 ** 20)} MiB of memory${worksAhead(repo) ? `; working ahead: ${server.ahead ?? "from the next commit in this worktree"}` : ""}`;
}

/** Starts the warm server, and has it load the tools that the tracked files need. */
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
