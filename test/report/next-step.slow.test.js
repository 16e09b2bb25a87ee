// What a refusal tells the user to do, and that doing so works.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { PROJECT, repository, repositoryWith, shell, TIDYHOOK } from "../support/repository.js";
import { FAILS, paste } from "./next-step.support.js";

const config = (tools) => ({ ".tidyhook.yml": JSON.stringify({ tools }) });

describe("a command of ours can be pasted", () => {
  function needingTrust(files = {}) {
    const repo = repositoryWith({ forbid: true }, { "web/a": "", ...files });
    repo.env.PATH = repo.env.PATH.replace(/[^:]*node_modules\/\.bin:/g, "");
    return repo.stage(config({ x: { run: ["true"] } })).with({ npm_config_offline: "true" });
  }
  const refusalIn = (repo) => repo.run(shell("git commit -m Change 2>&1")).bytes.toString();

  test.each([
    ["npx --no-install", { "package-lock.json": "{}" }],
    ["pnpm exec", { "pnpm-lock.yaml": "" }],
  ])("as %s for a dev dependency", (start, files) => {
    const repo = needingTrust({ "package.json": "{}", ...files });
    fs.mkdirSync(repo.path("node_modules/.bin"), { recursive: true });
    fs.symlinkSync(TIDYHOOK, repo.path("node_modules/.bin/tidyhook"));
    repo.standIn("pnpm", `exec ${PROJECT}/test/packages/node_modules/.bin/pnpm "$@"`);
    // husky and npm's scripts put this directory on PATH. The user's shell has not.
    const output = refusalIn(
      repo.with({ PATH: `${repo.path("node_modules/.bin")}:${repo.env.PATH}` }),
    );
    expect(output).toContain(`\`${start} tidyhook trust\``);
    paste(repo, output, "trust");
    repo.stage(config({ y: { run: ["true"] } }));
    paste(repo.at("web"), refusalIn(repo.at("web")), "trust");
    repo.commit();
  });

  test("by its path where it is neither in the project nor on PATH", () => {
    const repo = needingTrust();
    paste(repo, refusalIn(repo), "trust");
    repo.commit();
  });

  test("by its name where it is on PATH", () => {
    const repo = needingTrust().standIn("tidyhook", `exec node ${TIDYHOOK} "$@"`);
    expect(refusalIn(repo)).toContain("`tidyhook trust`");
  });
});

test.each([[{ forbid: true }], [{ forbid: false }]])(
  "the hook says in one line that edits to the config do not count yet: %j",
  (tools) => {
    const repo = repositoryWith({ forbid: true }).seed({ ...config(tools), b: "" });
    repo.write(config({ ...tools, whitespace: true })).stage({ a: "a \n" });
    expect(repo.commit().output).toBe(
      "tidyhook: edits to .tidyhook.yml do not count until `git add .tidyhook.yml`\n",
    );
  },
);

test("trust names install if the config needs another hook", () => {
  const repo = repositoryWith({ forbid: true }).stage(
    config({ x: { ...FAILS, hook: "pre-push" } }),
  );
  expect(repo.tidyhook("trust").output).toMatch(/needs the pre-push hook[^]*`tidyhook install`/);
});

test.each([
  ["a command", { x: { ...FAILS, hook: "commit-msg" } }, {}],
  ["a missing program", { x: { run: ["no-such-program"], hook: "commit-msg" } }, {}],
  ["a guard", { message: { "on-warn": "fail" } }, {}],
  ["missing trust", { message: true }, config({ x: { run: ["true"], hook: "commit-msg" } })],
])("a message that is refused by %s can be taken up again", (_, tools, files) => {
  const repo = repositoryWith(tools)
    .stage({ ...files, "d/a": "" })
    .at("d");
  const { output } = repo.run(["git", "commit", "-m", "a long message"]);
  paste(repo.with({ NO_TIDYHOOK: "1" }), output, "git commit");
  expect(repo.git("log", "-1", "--format=%s")).toBe("a long message\n");
});

describe("a package.json that is not valid JSON is named, with its line", () => {
  const NAMED = /package\.json:2:? .*is not valid JSON: Expected/;

  test.each(["pre-commit", "doctor", "init"])(
    "by %s, where it has prettier's settings",
    (command) => {
      const repo = repository({}, { install: false });
      repo.stage({ "package.json": '{\n"prettier": { "semi": false },}\n', "a.js": "a\n" });
      expect(repo.tidyhook(command)).toMatchObject({
        status: 2,
        output: expect.stringMatching(NAMED),
      });
    },
  );

  test("where it keeps Node from loading a config", () => {
    const repo = repository({ "prettier.config.js": "module.exports = {};\n" });
    repo.seed({ "package.json": '{\n"name": "a",}\n' }).stage({ "a.js": "a;\n" });
    expect(repo.tryCommit().output).toMatch(NAMED);
  });

  test("but not in a fixture that prettier ignores", () => {
    const repo = repository({ ".prettierrc": "{}\n", ".prettierignore": "fixtures/\n" });
    expect(repo.stage({ "fixtures/package.json": '{"prettier": {},}' }).tryCommit().status).toBe(0);
  });

  test("and stops no tool that does not need it", () => {
    const repo = repository().seed({
      "package.json": '{"devDependencies": { "prettier": "^3" },}\n',
    });
    expect(repo.stage({ "a.js": "a;\n" }).tryCommit().status).toBe(0);
  });
});

test("a refused message keeps a line that starts with #", () => {
  const repo = repositoryWith({ x: { ...FAILS, hook: "commit-msg" } }).stage({ a: "" });
  paste(
    repo.with({ NO_TIDYHOOK: "1" }),
    repo.run(["git", "commit", "-m", "#12 is fixed"]).output,
    "git commit",
  );
  expect(repo.git("log", "-1", "--format=%s")).toBe("#12 is fixed\n");
});
