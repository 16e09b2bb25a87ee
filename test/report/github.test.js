import { expect, test } from "vitest";
import { repositoryWith, shell, succeed } from "../support/repository.js";

/** The lines that the runner of GitHub Actions would obey. */
function commandsIn(log) {
  const active = log.replace(/^::stop-commands::(.+)\n[^]*?^::\1::\n/gm, "");
  return active.split("\n").filter((line) => /^\s*::|##\[/.test(line));
}

const FILES = {
  "a.own": "first\n::notice::from the tool\n##[error]old form\n",
  "::warning::\x1b[31m.txt": "::debug::a\nx  \n",
};
const TOOLS = {
  whitespace: { include: "*.txt" },
  own: { lint: shell('cat "$1"; exit 1'), include: "*.own" },
};
const onGitHub = () => repositoryWith(TOOLS, FILES).with({ GITHUB_ACTIONS: "true" });

test.each([[[]], [["--diff"]], [["--json"]]])(
  "check %j gives no workflow command but its annotations",
  (flags) => {
    const { output } = onGitHub().tidyhook("check", ...flags);
    expect(commandsIn(output).map((line) => line.slice(0, 13))).toEqual([
      "::error file=",
      "::error file=",
    ]);
    expect(commandsIn(output).join()).not.toContain("\x1b");
  },
);

test("the patch still applies, and the JSON still parses", () => {
  const repo = onGitHub();
  expect(JSON.parse(repo.tidyhook("check", "--json").stdout).findings[0].detail).toContain(
    "##[error]",
  );
  succeed(repo.run(["git", "apply"], repo.tidyhook("check", "--diff").bytes));
  expect(repo.disk("::warning::\x1b[31m.txt")).toBe("::debug::a\nx\n");
});

test("an untidy file's annotation has its hunk, and the step's summary has the command and the patch", () => {
  const files = {
    "a.txt": "```\na  \n" + "b\n".repeat(9) + "c  \n",
    "key.txt": `${"PRIVATE"} KEY secret \n`,
  };
  const repo = repositoryWith({ whitespace: true });
  repo.git("branch", "base");
  repo.seed(files).write({ "../summary.md": "Earlier\n" });
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: repo.path("../summary.md") };
  const { stdout } = repo.with(env).tidyhook("check", "--since", "base");
  const summary = repo.disk("../summary.md");

  expect(commandsIn(stdout)[0]).toMatch(
    /^::error file=a\.txt,line=2,.*fix --since base`\.%0A@@ -1,5 \+1,5 @@%0A ```%0A-a {2}%0A\+a%0A.*summary has the rest/,
  );
  expect(summary).toMatch(/^Earlier\n### tidyhook: 2 files are not tidy\n[^]* fix --since base\n/);
  expect(stdout + summary).not.toContain("secret");
  succeed(repo.run(["git", "apply"], /^````diff\n([^]*?)^````$/m.exec(summary)[1]));
  expect(repo.disk("a.txt")).toBe(files["a.txt"].replaceAll(" ", ""));
});
