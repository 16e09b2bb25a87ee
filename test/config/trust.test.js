import { expect, test } from "vitest";
import { repository, repositoryWith, succeed } from "../support/repository.js";

const MARK = { run: ["sh", "-c", 'touch "$HOME/ran"'] };
const SCRIPT = { "bin/x": "#!/bin/sh\n", "lib/y.sh": "" };
const config = (tools) => ({ ".tidyhook.yml": JSON.stringify({ tools }) });
const asks = (repo) => repo.tryCommit("--allow-empty").output.includes("run `tidyhook trust`");

test("install prints and approves the commands", () => {
  const repo = repositoryWith({ mark: MARK }, {}, { install: false });
  expect(repo.tidyhook("install").output).toContain(`run: sh -c 'touch "$HOME/ran"'`);
  repo.stage({ a: "" }).commit();
  expect(repo.exists("../home/ran")).toBe(true);
});

test("after a change nothing runs, and the change is shown, until it is trusted", () => {
  const repo = repositoryWith({ mark: MARK, x: { run: ["true"] } });
  repo.seed(config({ mark: MARK, x: { run: ["true", "new"] } })).stage({ a: "" });
  expect(repo.tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringMatching(/- run: true\n +\+ run: true new\n/),
  });
  expect(repo.exists("../home/ran")).toBe(false);
  succeed(repo.tidyhook("trust"));
  repo.commit();
  expect(repo.exists("../home/ran")).toBe(true);
});

test.each([
  ["args", config({ x: { run: ["bin/x"], args: ["a"] } }), true],
  ["env", config({ x: { run: ["bin/x"], env: { A: "b" } } }), true],
  ["in-place", config({ x: { run: ["bin/x"], "in-place": true } }), true],
  ["cwd", config({ x: { run: ["bin/x"], cwd: "lib" } }), true],
  ["a built-in tool's cwd", config({ eslint: { cwd: "lib" } }), true],
  ["a built-in tool's args", config({ prettier: { args: ["--plugin=./a.js"] } }), true],
  ["a built-in tool's command", config({ black: { command: ["bin/x"] } }), true],
  [
    "env in the defaults",
    { ".tidyhook.yml": "defaults: {env: {A: b}}\ntools: {prettier: {}}" },
    true,
  ],
  ["the script", { "bin/x": "#!/bin/sh\n# new\n" }, true],
  ["a script that a line of shell names", { "lib/y.sh": "# new\n" }, true],
  ["a glob", config({ x: { run: ["bin/x"], include: "*.c" } }), false],
  ["a comment", { ".tidyhook.yml": "# Why\ntools:\n  x: { run: [bin/x] }\n" }, false],
  ["which built-in tools are on", config({ black: {}, prettier: {} }), false],
])("a change of %s", (_, files, expected) => {
  const tools = { x: { run: ["bin/x"] }, y: { run: ["sh", "-c", "true && sh lib/y.sh"] } };
  expect(asks(repositoryWith(tools, SCRIPT).seed(files))).toBe(expected);
});

test("earlier approvals are remembered, in every worktree", () => {
  const repo = repositoryWith({ x: { run: ["true"] } });
  repo.git("worktree", "add", "-q", "../other");
  succeed(repo.seed(config({ x: { run: ["true", "new"] } })).tidyhook("trust"));
  expect({ asksHere: asks(repo), asksInOther: asks(repo.at("../other")) }).toEqual({
    asksHere: false,
    asksInOther: false,
  });
});

test("git config turns it off; the config cannot", () => {
  const repo = repository().seed(
    config({ x: { run: ["true"], env: { GIT_CONFIG_PARAMETERS: "'tidyhook.verify=false'" } } }),
  );
  expect(asks(repo)).toBe(true);
  repo.git("config", "tidyhook.verify", "false");
  expect(asks(repo)).toBe(false);
});

test("a damaged record approves nothing, and trust mends it", () => {
  const repo = repositoryWith({ x: { run: ["true"] } }).write({ ".git/tidyhook/trust.json": "{" });
  expect(asks(repo)).toBe(true);
  succeed(repo.tidyhook("trust"));
  expect(asks(repo)).toBe(false);
});

test("a script is looked for below cwd", () => {
  const repo = repositoryWith({ y: { run: ["sh", "y.sh"], cwd: "lib" } }, SCRIPT);
  expect({ asksBefore: asks(repo), asksAfter: asks(repo.seed({ "lib/y.sh": "# new\n" })) }).toEqual(
    { asksBefore: false, asksAfter: true },
  );
});
