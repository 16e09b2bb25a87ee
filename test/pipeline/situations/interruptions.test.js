import fs from "node:fs";
import { expect, test } from "vitest";
import {
  repository,
  repositoryWith,
  TIDY,
  TIDYHOOK,
  until,
  UNTIDY,
} from "../../support/repository.js";
import { sabotage } from "../../support/sabotage.js";

const WAITS = {
  prettier: true,
  slow: {
    lint: [
      "sh",
      "-c",
      '[ -z "$WAIT" ] || { echo $$ > "$HOME/new"; mv "$HOME/new" "$HOME/pid"; sleep 600; }',
    ],
  },
};

async function interrupt(signal, command) {
  const repo = repositoryWith(WAITS)
    .stage({ "a.js": UNTIDY })
    .write({ "a.js": `${UNTIDY}// unstaged\n` });
  const before = repo.state();
  const { pid, ended } = repo.with({ WAIT: "1" }).start(command);
  await until(() => repo.exists("../home/pid"));
  process.kill(-pid, signal);
  const { status } = await ended;
  expect(repo.state()).toEqual(before);
  return { repo, status, tool: Number(repo.disk("../home/pid")) };
}

test.each(["SIGINT", "SIGTERM"])(
  "%s stops the tools, changes nothing and leaves nothing",
  async (signal) => {
    const { repo, status, tool } = await interrupt(signal, [
      process.execPath,
      TIDYHOOK,
      "pre-commit",
    ]);
    expect({ status, tempFiles: repo.tempFiles() }).toEqual({ status: 130, tempFiles: [] });
    await until(() => !repo.isRunning(tool));
  },
);

test("after kill -9 the next commit works, and clears its temp files", async () => {
  const { repo, tool } = await interrupt("SIGKILL", ["git", "commit", "-m", "Killed"]);
  process.kill(-tool, "SIGKILL");
  const [stale] = repo.tempFiles();
  await until(() => !repo.isRunning(stale.split("-")[2]));
  repo.commit();
  expect({ committed: repo.committed("a.js"), tempFiles: repo.tempFiles() }).toEqual({
    committed: TIDY,
    tempFiles: [],
  });
});

test("a locked index is an error that changes nothing, and the lock is left to its owner", () => {
  const repo = repository().stage({ "a.js": UNTIDY }).write({ ".git/index.lock": "" });
  const before = repo.state();
  expect(repo.tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringContaining("index.lock"),
  });
  expect(repo.state()).toEqual(before);
  fs.rmSync(repo.path(".git/index.lock"));
  repo.commit();
  expect(repo.committed("a.js")).toBe(TIDY);
});

test("a full disk is a clear error, and changes nothing", () => {
  const repo = repository().stage({ "a.js": UNTIDY.repeat(1000) });
  const before = repo.state();
  const { status, output } = repo.run([
    "sh",
    "-c",
    `trap '' XFSZ; ulimit -f 4; exec node ${TIDYHOOK} pre-commit`,
  ]);
  expect({ status, output, state: repo.state() }).toEqual({
    status: 2,
    output: expect.stringContaining("Free some disk space"),
    state: before,
  });
});

test("if a working file cannot be written, the commit is right and a warning says what to do", () => {
  const repo = repository().stage({ "a.js": UNTIDY, "b.js": UNTIDY });
  const env = sabotage({ DENY: repo.path("a.js") });
  expect(repo.with(env).commit().output).toMatch(
    /a\.js.*cannot be written \(EACCES[^]*tidyhook fix/,
  );
  expect({
    committed: repo.committed("a.js"),
    "a.js on disk": repo.disk("a.js"),
    "b.js on disk": repo.disk("b.js"),
    gitStatus: repo.status(),
  }).toEqual({
    committed: TIDY,
    "a.js on disk": UNTIDY,
    "b.js on disk": TIDY,
    gitStatus: " M a.js\n",
  });
});
