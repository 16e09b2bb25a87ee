// What a refusal tells the user to do, and that doing so works.
import { describe, expect, test } from "vitest";
import { repositoryWith, shell } from "../support/repository.js";
import { FAILS, paste } from "./next-step.support.js";

const LOADS = { loads: { run: ["node", "src/main.cjs"] } };

test("a real failure is to be fixed or skipped, and is named by its tool", () => {
  const repo = repositoryWith({ tests: FAILS }).stage({ a: "" });
  expect(repo.tryCommit().output).toBe(
    [
      "tidyhook: commit stopped; nothing was changed",
      "  tests  tests failed, with exit code 1",
      "    expected 3",
      "Fix and stage this, or skip the tool once with SKIP=tests.\n",
    ].join("\n"),
  );
  repo.with({ SKIP: "tests" }).commit();
});

test.each([
  [{ a: FAILS, b: FAILS, c: { run: ["true"] } }, "these, or skip the tools once with SKIP=a,b."],
  [{ a: { ...FAILS, required: true } }, "this, or skip the hook once with NO_TIDYHOOK=1."],
  [{ "unit tests": FAILS }, "this, or skip the hook once with NO_TIDYHOOK=1."],
])("SKIP is offered only where it works: %#", (tools, ending) => {
  expect(repositoryWith(tools).stage({ x: "" }).tryCommit().output).toContain(ending);
});

describe("a file that the tools did not see", () => {
  const project = () =>
    repositoryWith(LOADS, {
      "src/main.cjs": 'require("./cart");\n',
      "src/cart.js": "",
      "src/tax.js": "",
    });

  test("is named if it is untracked, with a git add that works from where the user is", () => {
    const repo = project().write({ "src/new prices.js": "", "src/prices.js": "", "notes.txt": "" });
    const inSource = repo.stage({ "src/cart.js": 'require("./prices");\n' }).at("src");
    const { output } = inSource.tryCommit();
    expect(output).toMatch(
      /\nprices\.js is not staged, so the tools did not see it\. Run `git add prices\.js`\.\n$/,
    );
    paste(inSource, output, "git add");
    inSource.commit();
  });

  test("is named if it has unstaged edits, beside the usual step", () => {
    const repo = project().stage({ "src/tax.js": "throw new Error();\n" });
    repo.stage({ "src/cart.js": 'require("./tax");\n' }).write({ "src/tax.js": "" });
    const { output } = repo.tryCommit();
    expect(output).toMatch(/\nsrc\/tax\.js has unstaged edits.*\nFix and stage/);
    expect(
      JSON.parse(repo.tidyhook("check", "--staged", "--json").stdout).findings[0].next,
    ).toContain("`git add src/tax.js`");
  });

  test("under git commit PATH, has to be named too", () => {
    const repo = project().stage({ "src/cart.js": 'require("./prices");\n', "src/prices.js": "" });
    expect(repo.tryCommit("src/cart.js").output).toMatch(
      /src\/prices\.js, as `git commit` was given/,
    );
  });

  test("is not blamed for the failure of an in-place tool, which did see it", () => {
    const repo = repositoryWith({ x: { run: shell("ls new.txt; false"), "in-place": true } });
    const { output } = repo.write({ "new.txt": "" }).stage({ a: "" }).tryCommit();
    expect(output).not.toContain("git add");
  });
});
