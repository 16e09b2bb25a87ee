// Nothing of the background outlives `warm off`.
import { expect, test } from "vitest";
import { PROJECT, repositoryWith, shell, succeed, UNTIDY, until } from "../support/repository.js";

const PATIENT = { NODE_OPTIONS: `--require=${PROJECT}/test/support/patient.cjs` };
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
  repo.start(["sh", "-c", `sleep 1.5; kill -CONT ${run}`]);
  succeed(repo.tidyhook("uninstall"));
  expect([repo.isRunning(run), repo.snapshots()]).toEqual([false, []]);
});

test("warm off drops the results of every worktree", async () => {
  const repo = repositoryWith({ x: { run: ["true"] } }).with(PATIENT);
  repo.git("worktree", "add", "-q", "../linked");
  succeed(repo.at("../linked").stage({ a: "" }).tidyhook("warm", "on", "--ahead"));
  const results = ".git/worktrees/linked/tidyhook/ahead/results";
  await until(() => repo.exists(results));
  succeed(repo.tidyhook("warm", "off"));
  expect(repo.exists(results)).toBe(false);
});

test("a worktree that is removed and added again is watched again", async () => {
  const repo = repositoryWith({ x: { run: ["true"] } }).with(PATIENT);
  const add = () => repo.git("worktree", "add", "-q", "--detach", "../linked");
  const results = ".git/worktrees/linked/tidyhook/ahead/results";
  add();
  const linked = repo.at("../linked");
  succeed(linked.stage({ a: "" }).tidyhook("warm", "on", "--ahead"));
  await until(() => repo.exists(results));
  repo.git("worktree", "remove", "--force", "../linked");
  add();
  linked.stage({ a: "" }).commit();
  expect([repo.exists(results), linked.tidyhook("warm").stdout]).toEqual([
    false,
    expect.stringContaining("waiting for git add"),
  ]);
  linked.stage({ b: "" });
  await until(() => repo.exists(results));
  succeed(repo.tidyhook("warm", "off"));
});
