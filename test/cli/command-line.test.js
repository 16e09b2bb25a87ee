import { expect, test } from "vitest";
import { repositoryWith, sandbox, succeed, TIDYHOOK } from "../support/repository.js";

test("list shows the tools that are on, and with --all the rest too", () => {
  const tools = {
    podtidy: false,
    x: { run: ["true"], hook: "pre-push", description: "Tests" },
    black: {},
  };
  const repo = repositoryWith(tools, { "d/.prettierrc": "{}" }).with({ SKIP: "black" });
  expect(repo.tidyhook("list").stdout).toMatch(
    /^ +x +on .*\n +black +skipped .*\n +prettier +on .*\nOff: perltidy, podtidy, .*\n.*list --all.*\n$/,
  );
  const { stdout } = repo.tidyhook("list", "--all");
  expect(stdout).toMatch(/x +on +named in \.tidyhook\.yml; Tests \(on pre-push\)/);
  expect(stdout).toMatch(/prettier +on +d\/\.prettierrc is staged/);
  expect(stdout).toMatch(/black +skipped +named in \.tidyhook\.yml, but SKIP names it/);
  expect(stdout).toMatch(/podtidy +off +\.tidyhook\.yml turns it off/);
  expect(stdout).toMatch(/perltidy +off +no \.perltidyrc is staged/);
});

test("list PATH shows what would run, in order, and why the rest would not", () => {
  const tools = { forbid: {}, whitespace: {}, black: {}, x: { lint: ["true"], exclude: "*.js" } };
  const files = {
    ".prettierrc": "{}",
    ".prettierignore": "b.js",
    "a.js": "",
    "b.js": "",
    "c.png": "\0",
  };
  const list = (path) => repositoryWith(tools, files).tidyhook("list", path).stdout;
  expect(list("a.js")).toMatch(
    /^a\.js\n +whitespace +runs.*\n +prettier +runs.*\n +forbid +runs.*\n +black +no +`include`[^]* x +no +`exclude`/,
  );
  expect(list("b.js")).toMatch(/prettier +no +\.prettierignore lists it/);
  expect(list("c.png")).toMatch(/whitespace +no +it is binary/);
});

test.each([
  [["chek"], 'Did you mean "check"?'],
  [["help", "chek"], 'Did you mean "check"?'],
  [["check", "--stagd"], "Did you mean --staged?"],
  [["hook", "pre-psuh"], 'Did you mean "pre-push"?'],
  [["warm", "start"], 'warm does not take "start"\nUse one of: "on", "off", "status".'],
  [["check", "--since"], "tidyhook check --help"],
])("%j is a usage error with a suggestion", (args, message) => {
  expect(sandbox().tidyhook(...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("help has examples, and the version is the package's", () => {
  expect(sandbox().tidyhook("check", "-h")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Examples:\n +tidyhook check/),
  });
  expect(sandbox().tidyhook("-V").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test("help COMMAND is COMMAND --help, and shows no types", () => {
  const shell = sandbox();
  const top = succeed(shell.tidyhook("help")).stdout;
  const commands = top
    .match(/(?<=^ {2}tidyhook )[a-z-]+(?!.*--)/gm)
    .filter((name) => !/help|completion/.test(name));
  expect(commands.length).toBeGreaterThan(10);
  for (const command of commands) {
    const { stdout } = succeed(shell.tidyhook("help", command));
    expect(stdout).toBe(shell.tidyhook(command, "--help").stdout);
    expect(top + stdout).not.toMatch(/\[(boolean|string|array|default|choices|required)/);
  }
});

test("shell completion offers commands and flags", () => {
  const shell = sandbox().standIn("tidyhook", `exec node ${TIDYHOOK} "$@"`);
  const complete = (words) =>
    succeed(
      shell.run([
        "bash",
        "-c",
        `source <(tidyhook completion); COMP_WORDS=(tidyhook ${words.join(" ")}); COMP_CWORD=${words.length}
        $(complete -p tidyhook | grep -o '_[a-z_]*completions'); echo "\${COMPREPLY[@]}"`,
      ]),
    ).stdout;
  expect(complete(["doc"])).toBe("doctor\n");
  expect(complete(["warm", "o"])).toBe("on off\n");
  expect(complete(["hook", "pre-pu"])).toBe("pre-push\n");
  expect(complete(["help", "ch"])).toBe("check\n");
  expect(complete(["check", "--si"])).toBe("--since\n");
});
