import fs from "node:fs";
import { expect, test } from "vitest";
import { COUNT, runsDuring, runsOf, settled, workingAhead } from "../support/ahead.js";
import { shell, succeed, TIDY, TIDYHOOK, until, UNTIDY } from "../support/repository.js";
import { serverStatus } from "../support/warm-server.js";

const stateOf = (repo) => /working ahead: (.*)/.exec(repo.tidyhook("warm", "status").stdout)?.[1];
const WAITS = `echo $$ >>"$HOME/pids"; ${COUNT}; until [ -e "$HOME/go" ]; do sleep 0.05; done`;

test.each([
  ["stage", { status: 0, staged: "A  a\nM  index\nA  made\nD  old\n" }],
  ["fail", { status: 1, staged: "A  a\n" }],
  ["keep", { status: 1, staged: "A  a\n M index\nA  made\nD  old\n" }],
])("the edits of a command with on-change: %s are used too", async (onChange, expected) => {
  const add = onChange === "stage" ? "made index" : "made";
  const code = `${COUNT}; echo >made; echo new >index; git add ${add}; git rm -q old`;
  const repo = await workingAhead(
    { x: { run: shell(code), "on-change": onChange } },
    { index: "", old: "old\n" },
  );
  await settled(repo.stage({ a: "" }));
  const { status } = repo.tidyhook("pre-commit");
  expect({
    status,
    staged: repo.status(),
    runs: runsOf(repo).slice(0, 2).map(Number).includes(0),
  }).toEqual({
    ...expected,
    runs: false,
  });
});

test("a failure in the background is shown to one commit, and the next try runs the tool", async () => {
  const repo = await workingAhead(
    { x: { run: shell(`${COUNT}; [ "$(nice)" = "$NICE" ]`) } },
    {},
    (it) => (it.env.NICE = it.run(["nice"]).stdout.trim()),
  );
  await settled(repo.stage({ a: "" }));
  expect(repo.tryCommit()).toMatchObject({
    status: 1,
    output: expect.stringContaining("The next try runs the tool again"),
  });
  // As an editor's `git status` does, this starts another run.
  repo.run(["touch", ".git/index"]);
  await settled(repo);
  expect(runsOf(repo)).toHaveLength(1);
  expect(runsDuring(repo, () => repo.commit())).toBe(1);
});

test("a commit takes over the run that is under way, and new staging cancels a run", async () => {
  const repo = await workingAhead({ slow: { run: shell(`${WAITS}; nice >"$HOME/priority"`) } });
  for (const count of [1, 2]) {
    repo.stage({ a: `${count}` });
    await until(() => runsOf(repo).length === count);
  }
  const [first, second] = repo.disk("../home/pids").split("\n");
  expect(repo.isRunning(first)).toBe(false);
  expect(stateOf(repo)).toMatch(/^running/);
  const { ended } = repo.start(["git", "commit", "-qm", "Change"]);
  // Only root may raise a priority.
  const priorityOf = (pid) => repo.run(["ps", "-o", "nice=", "-p", pid]).stdout.trim();
  if (process.getuid() === 0)
    await until(() => priorityOf(second) === priorityOf(String(process.pid)));
  repo.write({ "../home/go": "" });
  expect({ status: (await ended).status, runs: runsOf(repo).length }).toEqual({
    status: 0,
    runs: 2,
  });
});

test.each([
  ["an input of all tools has changed", {}, (repo) => repo.write({ ".env": "new" })],
  ["an input of this tool has changed", {}, (repo) => repo.write({ notes: "new" })],
  ["another tool needs the snapshot", { e2e: { run: ["true"], ahead: false } }, () => undefined],
])("a commit stops the run, and does not wait for it, if %s", async (_, others, change) => {
  const slow = { run: shell(`: "$TIDYHOOK_ROOT"; ${WAITS}`) };
  const repo = await workingAhead({ slow, ...others }, { ".gitignore": ".env\n" });
  repo.stage({ a: "" });
  await until(() => runsOf(repo).length === 1);
  change(repo);
  const { ended } = repo.start(["git", "commit", "-qm", "Change"]);
  await until(() => runsOf(repo).length === 2);
  expect(repo.isRunning(repo.disk("../home/pids").split("\n")[0])).toBe(false);
  repo.write({ "../home/go": "" });
  expect((await ended).status).toBe(0);
});

test("a second try after a refused message runs nothing again, though the hook has tidied a file", async () => {
  const repo = await workingAhead({
    prettier: true,
    types: { run: shell(COUNT), ahead: true },
    prefix: { run: ["grep", "-q", "^feat", "{args}"], hook: "commit-msg" },
  });
  expect(repo.stage({ "a.js": UNTIDY }).tryCommit().status).toBe(1);
  await settled(repo);
  const runs = runsDuring(repo, () => repo.git("commit", "-qm", "feat: a"));
  expect({ runs, committed: repo.committed("a.js") }).toEqual({ runs: 0, committed: TIDY });
});

test("a commit right after check --staged runs nothing again", async () => {
  const repo = await workingAhead({ types: { run: shell(COUNT) } });
  // With no server, only `check` can have left the result.
  process.kill((await serverStatus(repo)).pid, "SIGKILL");
  succeed(repo.stage({ a: "" }).tidyhook("check", "--staged"));
  repo.commit();
  expect(runsOf(repo)).toHaveLength(1);
});

test("the working copy of a partly staged file is tidied ahead too", async () => {
  const repo = await workingAhead({ up: { fix: shell(`${COUNT}; sed -i s/a/A/ "$@"`) } });
  succeed(repo.run(["sh", "-c", "echo a >file; git add file; echo ab >>file"]));
  await settled(repo);
  const runs = runsDuring(repo, () => repo.commit());
  expect({ runs, onDisk: repo.disk("file") }).toEqual({ runs: 0, onDisk: "A\nAb\n" });
});

test("the first commit is a hit after warm on through npx, and with an init.sh", async () => {
  const repo = await workingAhead({ x: { run: shell(COUNT) } }, { "package.json": "{}" });
  repo.write({ "../home/.config/tidyhook/init.sh": "export MODE=test\n" });
  succeed(repo.tidyhook("warm", "off"));
  succeed(repo.run(["npm", "exec", "--offline", "-c", `node ${TIDYHOOK} warm on --ahead`]));
  await settled(repo.stage({ a: "" }));
  expect(runsDuring(repo, () => repo.commit())).toBe(0);
});

test("warm status counts the hits, and says how to excuse the cause of the last miss", async () => {
  const repo = await workingAhead(
    { x: { run: shell(`${COUNT}; sleep 0.2`) } },
    { ".gitignore": "out\n" },
  );
  async function runsAfter(change) {
    await settled(repo.stage({ a: String(Math.random()) }));
    change();
    return runsDuring(repo, () => repo.commit());
  }
  const build = () => repo.write({ "out/[id].js": String(Math.random()) });
  const rename = () => (repo.env.WORD = String(Math.random()));
  for (const [i, [change, name]] of [
    [build, "out/[id].js"],
    [rename, "$WORD"],
  ].entries()) {
    expect(await runsAfter(change), name).toBe(1);
    const { stdout } = repo.tidyhook("warm", "status");
    expect(stdout).toContain(`Hits: ${i} of the last ${i ? "3 commits" : "1 commit"}.`);
    expect(stdout).toContain(`x ran, as ${name} had changed`);
    succeed(repo.run(["sh", "-c", /git config .*/.exec(stdout)[0]]));
    expect(await runsAfter(change), `${name}, excused`).toBe(0);
  }
  expect(repo.tidyhook("warm", "status").stdout).toMatch(/Time saved: about (?!0\.0)/);
});

test("warm on --ahead names each tool that cannot work ahead", async () => {
  const run = ["true"];
  const repo = await workingAhead({
    fine: { fix: run },
    make: { run, "on-change": "stage", ahead: false },
    types: { run },
    docker: { run, "in-place": true },
  });
  expect(repo.tidyhook("warm", "on", "--ahead").stdout.split("\n").slice(1)).toEqual([
    "tidyhook: these tools cannot work ahead",
    "  docker  it runs in place",
    "  make    it has `ahead: false`",
    "  types   it comes after make, which cannot work ahead",
    "",
  ]);
});

test("a script that is staged while the run is under way does not run", async () => {
  const repo = await workingAhead(
    {
      slow: { include: "*.txt", format: shell(`${WAITS}; cat`) },
      check: { run: ["sh", "check.sh"] },
    },
    { "check.sh": 'echo approved >"$HOME/ran"\n' },
  );
  repo.stage({ "a.txt": "a\n" });
  await until(() => runsOf(repo).length === 1);
  // Otherwise the server would cancel the run first.
  const { pid } = await serverStatus(repo);
  process.kill(pid, "SIGSTOP");
  repo.stage({ "check.sh": 'echo unapproved >"$HOME/ran"\n' }).write({ "../home/go": "" });
  await until(() => repo.exists("../home/ran") && repo.disk("../home/ran"));
  process.kill(pid, "SIGCONT");
  expect(repo.disk("../home/ran")).toBe("approved\n");
});

test("when idle, a server with no workers goes on watching", async () => {
  const repo = await workingAhead({ prettier: true, x: { run: shell(COUNT) } });
  await settled(repo.stage({ "a.js": UNTIDY }));
  const idleFor = (hours) => {
    const time = new Date(Date.now() - hours * 3_600_000);
    fs.utimesSync(repo.disk(".git/tidyhook/warm").split("\n").at(-1), time, time);
  };
  const { pid: old } = await serverStatus(repo);
  idleFor(9);
  await until(async () => ![old, undefined].includes((await serverStatus(repo)).pid));
  const { pid, memory } = await serverStatus(repo);
  expect(memory).toBeLessThan(60e6);
  await settled(repo.stage({ b: "" }));
  expect(runsOf(repo)).toHaveLength(2);
  idleFor(17);
  await until(() => !repo.isRunning(pid));
});

test("a burst of git add is one run, a rebase is none, and git meets no lock", async () => {
  const repo = await workingAhead({ x: { run: shell(COUNT) } });
  succeed(repo.run(["sh", "-ec", "for i in $(seq 30); do echo $i >a; git add a; done"]));
  await settled(repo);
  expect(runsOf(repo)).toHaveLength(1);
  succeed(
    repo.run([
      "sh",
      "-ec",
      "for i in 1 2 3; do echo $i >b; git add b; git commit -qnm $i; done; git rebase -qf --root",
    ]),
  );
  await settled(repo);
  expect(runsOf(repo)).toHaveLength(1);
});

test("plain warm on turns it off again", async () => {
  const repo = await workingAhead({ x: { run: shell(COUNT) } });
  succeed(repo.tidyhook("warm", "on"));
  expect(stateOf(repo)).toBe(undefined);
});

test("the background run has the hook's Node, if the project has one of its own", async () => {
  const repo = await workingAhead({ x: { run: shell(COUNT) } }, { ".gitignore": "node_modules\n" });
  repo.write({ "node_modules/.bin/node": "" });
  fs.copyFileSync(process.execPath, repo.path("node_modules/.bin/node"));
  fs.chmodSync(repo.path("node_modules/.bin/node"), 0o755);
  repo.stage({ a: "" }).commit();
  await settled(repo);
  await settled(repo.stage({ b: "" }));
  const runs = runsOf(repo);
  repo.commit();
  expect({ isLowPriority: runs.at(-1) > 0, runs: runsOf(repo) }).toEqual({
    isLowPriority: true,
    runs,
  });
});

test.each([
  [9, 0],
  [11, 1],
])("after %d minutes, a commit runs the tool %d times", async (minutes, runs) => {
  const repo = await workingAhead({ x: { run: shell(COUNT) } }, {}, (it) => {
    const clock = `const { now } = Date, fs = require("node:fs"), file = "${it.top}/later";
      const shift = fs.existsSync(file) ? Number(fs.readFileSync(file)) : 0;
      Date.now = () => now() + shift;`;
    it.env.NODE_OPTIONS += ` ${it.preloading(clock).env.NODE_OPTIONS}`;
  });
  await settled(repo.stage({ a: "" }));
  const earlier = runsOf(repo).length;
  repo.write({ "../later": String(minutes * 60_000) }).commit();
  expect(runsOf(repo).length - earlier).toBe(runs);
});
