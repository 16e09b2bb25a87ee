import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { TIDY_PERL, UNTIDY_PERL } from "../support/perl.js";
import { BROKEN, repository, repositoryWith, succeed, TIDY, until } from "../support/repository.js";
import { serverStatus, tellServer } from "../support/warm-server.js";
import { RECORD, PATIENT, isServedWarm } from "./warm.support.js";

const pidOf = (repo) => Number(/process (\d+)/.exec(repo.tidyhook("warm", "status").stdout)?.[1]);
const socketOf = (repo) => repo.disk(RECORD).split("\n").at(-1);

function warmed(files) {
  const repo = repository(files).with(PATIENT);
  succeed(repo.tidyhook("warm", "on"));
  return repo;
}

testWith("perltidy")(
  "it serves perltidy too, and reports a syntax error as a cold run does",
  () => {
    const repo = warmed({ ".perltidyrc": "", ".prettierrc": "" });
    expect(isServedWarm(repo, "a.pl", [UNTIDY_PERL, TIDY_PERL])).toBe(true);
    const { output } = repo.stage({ "b.js": BROKEN }).tryCommit();
    expect(output).toContain("b.js:2:7");
    expect(repo.with({ CI: "1" }).tryCommit().output).toBe(output);
  },
);

test("only this user can open the socket, and one that others could is not used", () => {
  const repo = warmed();
  const directory = path.dirname(socketOf(repo));
  expect([directory, socketOf(repo)].map((file) => fs.statSync(file).mode & 0o777)).toEqual([
    0o700, 0o600,
  ]);
  fs.chmodSync(directory, 0o777);
  expect(isServedWarm(repo)).toBe(false);
});

test.each([
  ["warm off", (repo) => repo.tidyhook("warm", "off")],
  ["uninstall", (repo) => repo.tidyhook("uninstall")],
  ["the repository's removal", (repo) => fs.rmSync(repo.path(".git"), { recursive: true })],
  ["30 idle minutes", (repo) => fs.utimesSync(socketOf(repo), 0, Date.now() / 1000 - 30 * 60)],
])("it exits after %s, and leaves nothing", async (_, act) => {
  const repo = warmed();
  const pid = pidOf(repo);
  expect(repo.isRunning(pid)).toBe(true);
  act(repo);
  await until(() => !repo.isRunning(pid));
  expect(fs.readdirSync(repo.env.TMPDIR).filter((name) => name.startsWith("tidyhook"))).toEqual([]);
});

test.each([
  ["dead", (_, pid) => process.kill(pid, "SIGKILL")],
  ["stuck", (_, pid) => process.kill(pid, "SIGSTOP")],
  [
    "of another version",
    (repo) => repo.write({ [RECORD]: repo.disk(RECORD).replace(/\n\w+/, "\nother") }),
  ],
])("when it is %s, the commit runs cold and starts a new one", async (_, act) => {
  const repo = warmed();
  const pid = pidOf(repo);
  act(repo, pid);
  expect(isServedWarm(repo.with({ NODE_OPTIONS: "" }))).toBe(false);
  await until(() => pidOf(repo) > 0);
  expect({ isSameProcess: pidOf(repo) === pid, isWarm: isServedWarm(repo) }).toEqual({
    isSameProcess: false,
    isWarm: true,
  });
  repo.run(["kill", "-CONT", String(pid)]);
  await until(() => !repo.isRunning(pid));
});

test("a copy of the repository leaves the original's workers alone", () => {
  const repo = warmed();
  const pid = pidOf(repo);
  fs.cpSync(repo.root, repo.path("../copy"), { recursive: true });
  succeed(repo.at("../copy").tidyhook("warm", "off"));
  expect(pidOf(repo)).toBe(pid);
});

test("it is mentioned once, after a commit that has waited for a tool to load", () => {
  const repo = repositoryWith(
    { eslint: true },
    {
      "eslint.config.mjs":
        "await new Promise((done) => setTimeout(done, 4000)); export default [{}];",
    },
  ).install("eslint", { from: "." });
  const mentions = (name) =>
    repo
      .stage({ [name]: TIDY })
      .commit()
      .output.includes("warm on");
  expect(mentions("turned-off.js")).toBe(false);
  repo.git("config", "--global", "--unset", "tidyhook.warm");
  expect(["a.txt", "b.js", "c.js"].map(mentions)).toEqual([false, true, false]);
});

test("the server hangs up on a message that is no order, and goes on", async () => {
  const repo = repository();
  succeed(repo.tidyhook("warm", "on"));
  const { pid } = await serverStatus(repo);
  for (const text of ["status", "null", '{"order":"spare","kind":{}}', '{"order":"watch"}'])
    expect(await tellServer(repo, text), text).toBe(undefined);
  expect(await serverStatus(repo)).toMatchObject({ pid: Number(pid) });
});
