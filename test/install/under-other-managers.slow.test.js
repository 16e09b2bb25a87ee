// The recipes of docs/ci.md, under the real programs, with unstaged edits beside the staged ones.
import fs from "node:fs";
import { describe, expect } from "vitest";
import { testWith } from "../support/needs.js";
import { PROJECT, repositoryWith, shell, succeed, TIDYHOOK } from "../support/repository.js";

const RECIPE = /```yaml\n(repos:[^`]*)```/.exec(
  fs.readFileSync(`${PROJECT}/docs/ci.md`, "utf8"),
)[1];
const PREK = `${PROJECT}/test/packages/node_modules/.bin/prek`;

describe.each([
  ["pre-commit", "pre-commit", testWith("pre-commit")],
  ["prek", PREK, testWith()],
])("under %s", (_, program, test) => {
  function managed(tools = { prettier: { include: "*.js" } }) {
    const config = RECIPE.replace("npx --no-install tidyhook", `${process.execPath} ${TIDYHOOK}`);
    const files = { ".pre-commit-config.yaml": config, "a.js": "one();\ntwo();\n", notes: "old\n" };
    const repo = repositoryWith(tools, files, { install: false });
    succeed(repo.tidyhook("trust"));
    succeed(repo.run([program, "install"]));
    return repo.write({ notes: "mine\n" });
  }

  test("unstaged edits stay, also where they conflict with the fixes", () => {
    const repo = managed().stage({ "a.js": "one( 1 );\ntwo();\n" });
    const before = repo.write({ "a.js": "one( 1 );\nunfinished();\n" }).state();
    const { status, output } = repo.tryCommit();
    expect({ status, state: repo.state() }).toEqual({ status: 1, state: before });
    expect(output).toContain("tidyhook fix --staged");
    succeed(repo.tidyhook("fix", "--staged"));
    repo.commit();
    expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
      committed: "one(1);\ntwo();\n",
      onDisk: "one(1);\nunfinished();\n",
    });
  });

  test("a file is tidied on disk, and is committed once it is added", () => {
    const repo = managed().stage({ "a.js": "one( 1 );\n" });
    expect({ code: repo.tryCommit().status, status: repo.status() }).toEqual({
      code: 1,
      status: "MM a.js\n M notes\n",
    });
    repo.git("add", "a.js");
    repo.commit();
    expect({ committed: repo.committed("a.js"), notes: repo.disk("notes") }).toEqual({
      committed: "one(1);\n",
      notes: "mine\n",
    });
  });

  test.each([{ "on-change": "stage" }, { "in-place": true }])(
    "a new file that a command with %j adds stops the commit",
    (options) => {
      const repo = managed({ x: { run: shell("echo >made; git add made"), ...options } });
      expect({ code: repo.stage({ b: "" }).tryCommit().status, status: repo.status() }).toEqual({
        code: 1,
        status: "A  b\n M notes\n?? made\n",
      });
    },
  );
});
