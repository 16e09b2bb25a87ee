// Whatever a user writes or commits, a run can be stopped, and comes to an end.
import { expect, test } from "vitest";
import { repositoryWith, shell, TIDYHOOK, until } from "../support/repository.js";

const SLOW = "(a+)+b";
const TEXT = "a".repeat(60);
const limited = (options) => ({ timeout: "500ms", ...options });

test.each([
  ["forbid", { forbid: limited({ patterns: SLOW }) }],
  [
    "ignore-messages",
    { x: limited({ lint: shell(`echo ${TEXT}; exit 1`), "ignore-messages": SLOW, timeout: "3s" }) },
  ],
  ["interpreter", { interpreter: limited({ pattern: SLOW }) }],
  ["author", { author: limited({ name: SLOW }) }],
  ["podtidy", { podtidy: limited({ args: ["--Ignore", `^${SLOW}`] }) }],
  ["a glob", { x: { lint: ["true"], include: `${"*a".repeat(25)}*@(b|c)` } }],
])("a slow pattern in %s is stopped", (_, tools) => {
  const repo = repositoryWith(tools).stage({ [`${TEXT}.pl`]: `#!/${TEXT}\n` });
  expect(repo.with({ GIT_AUTHOR_NAME: TEXT }).tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(/time limit|takes too long/),
  });
});

test.each(["SIGINT", "SIGTERM"])("%s stops a slow pattern", async (signal) => {
  const tools = {
    forbid: { patterns: SLOW, timeout: "1h" },
    mark: { lint: shell('touch "$HOME/started"') },
  };
  const repo = repositoryWith(tools).stage({ a: `${TEXT}\n` });
  const { pid, ended } = repo.start([process.execPath, TIDYHOOK, "pre-commit"]);
  await until(() => repo.exists("../home/started"));
  process.kill(pid, signal);
  expect((await ended).status).toBe(130);
});

test("very many findings in a file that was formatted all keep their lines", () => {
  const repo = repositoryWith({ whitespace: true, forbid: { patterns: "TODO" } });
  repo.stage({ a: Array.from({ length: 130_000 }, (_, i) => `x${i} TODO \n`).join("") });
  const { findings } = JSON.parse(repo.tidyhook("check", "--staged", "--json").stdout);
  expect({
    findingsCount: findings.length,
    every: findings.every(({ line }, i) => line === i + 1),
  }).toEqual({ findingsCount: 130_000, every: true });
  expect(repo.tidyhook("check", "--staged").status).toBe(1);
});

test("a very long line of a message is measured within little memory", () => {
  const repo = repositoryWith({ message: true }).write({
    m: `Subject\n\n${"wörd ".repeat(30_000)}x\n`,
  });
  const { output } = repo
    .with({ NODE_OPTIONS: "--max-old-space-size=100" })
    .tidyhook("hook", "commit-msg", "m");
  expect(output).toContain("line 3 has 150001 characters");
});
