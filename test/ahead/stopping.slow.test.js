// Nothing of the background outlives `warm off`.
import { expect, test } from "vitest";
import { COUNT, PATIENT, runsOf, settled } from "../support/ahead.js";
import { repositoryWith, shell, succeed, TIDYHOOK, until, UNTIDY } from "../support/repository.js";
import { serverStatus } from "../support/warm-server.js";

const WAITS = shell(
  'echo $PPID >"$HOME/pid"; mv "$HOME/pid" "$HOME/run"; until [ -e "$HOME/go" ]; do sleep 0.05; done',
);

/** Returns the repository, and the process id of a background run that has prettier still to call. */
async function whileRunning() {
  const tools = { waits: { include: "*.js", fix: WAITS }, prettier: {} };
  const repo = repositoryWith(tools, { ".prettierrc": "{}\n" }).with(PATIENT);
  succeed(repo.tidyhook("warm", "on", "--ahead"));
  repo.stage({ "a.js": UNTIDY });
  await until(() => repo.exists("../home/run"));
  return [repo, Number(repo.disk("../home/run"))];
}

test("a run whose server was killed starts no other", async () => {
  const [repo, run] = await whileRunning();
  const record = repo.disk(".git/tidyhook/warm");
  process.kill(Number(/process (\d+)/.exec(repo.tidyhook("warm").stdout)[1]), "SIGKILL");
  repo.write({ "../home/go": "" });
  await until(() => !repo.isRunning(run));
  const after = repo.disk(".git/tidyhook/warm");
  succeed(repo.tidyhook("warm", "off"));
  expect(after).toBe(record);
});

test("uninstall waits for the run to end before it removes the snapshot", async () => {
  const [repo, run] = await whileRunning();
  // As when it is busy copying files, and sees the signal late.
  process.kill(run, "SIGSTOP");
  const { ended } = repo.start([process.execPath, TIDYHOOK, "uninstall"]);
  await until(async () => (await serverStatus(repo)).ahead === "stopping");
  const whileStopped = repo.snapshots();
  process.kill(run, "SIGCONT");
  expect({
    status: (await ended).status,
    isRunning: repo.isRunning(run),
    left: repo.snapshots(),
  }).toEqual({
    status: 0,
    isRunning: false,
    left: [],
  });
  expect(whileStopped).toHaveLength(1);
});

test("warm off drops the results of every worktree", async () => {
  const repo = repositoryWith({ x: { run: ["true"] } }).with(PATIENT);
  repo.git("worktree", "add", "-q", "../linked");
  succeed(repo.at("../linked").stage({ a: "" }).tidyhook("warm", "on", "--ahead"));
  const results = ".git/worktrees/linked/tidyhook/ahead";
  await settled(repo.at("../linked"));
  expect(repo.exists(results)).toBe(true);
  succeed(repo.tidyhook("warm", "off"));
  expect(repo.exists(results)).toBe(false);
});

test("a worktree that is removed and added again is watched again", async () => {
  const repo = repositoryWith({ x: { run: shell(COUNT) } }).with(PATIENT);
  const add = () => repo.git("worktree", "add", "-q", "--detach", "../linked");
  add();
  const linked = repo.at("../linked");
  succeed(linked.stage({ a: "" }).tidyhook("warm", "on", "--ahead"));
  await settled(linked);
  repo.git("worktree", "remove", "--force", "../linked");
  add();
  linked.stage({ b: "" }).commit();
  await settled(linked);
  const runs = runsOf(repo).length;
  await settled(linked.stage({ c: "" }));
  expect(runsOf(repo)).toHaveLength(runs + 1);
});

test("nothing runs for a shell that has NO_TIDYHOOK set", async () => {
  const repo = repositoryWith({ x: { run: shell(COUNT) } }).with({ ...PATIENT, NO_TIDYHOOK: "1" });
  succeed(repo.stage({ a: "" }).tidyhook("warm", "on", "--ahead"));
  await settled(repo);
  expect(runsOf(repo)).toEqual([]);
});
