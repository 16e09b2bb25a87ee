// The built-in tools that run the hooks of the pre-commit framework.
import { describe, expect, test, vi } from "vitest";
import { runsPreCommit } from "../../lib/install/old-managers.ts";
import { testWith } from "../support/needs.js";
import { repository, repositoryWith, shell, succeed } from "../support/repository.js";

// The build defines it.
vi.hoisted(() => (globalThis.BUILD = {}));

const hook = (id, code, keys) => ({
  id,
  name: `${id}-name`,
  language: "system",
  entry: `sh -c '${code}' --`,
  ...keys,
});
const configOf = (...hooks) => ({
  ".pre-commit-config.yaml": JSON.stringify({ repos: [{ repo: "local", hooks }] }),
});

describe.each([
  ["pre-commit", testWith("pre-commit")],
  ["prek", test],
])("%s", (name, test) => {
  function using(options, hooks, files = {}) {
    const repo = repositoryWith({ [name]: options }, { ...configOf(...hooks), ...files });
    return name === "prek" ? repo.install("@j178/prek", { as: "prek" }) : repo;
  }

  test("shows only the hooks that failed, and heeds both lists of ids to skip", () => {
    const repo = using({ skip: "never" }, [
      hook("loud", "echo chatter", { verbose: true }),
      hook("never", "false"),
      hook("bad", "echo one...Passed; echo wrong; false"),
      hook("quiet", "true"),
    ]).stage({ "a.txt": "a\n" });
    const { output } = repo.tryCommit();
    expect(output.match(/\w+-name|chatter|one\.+Passed|wrong/g)).toEqual([
      "bad-name",
      "one...Passed",
      "wrong",
    ]);
    repo.with({ SKIP: "bad" }).commit();
  });

  test("a fix is staged, and a change to another file stays on disk and stops the commit", () => {
    const repo = using(
      true,
      [
        hook("fix", "echo b >a.txt", { files: "a.txt" }),
        hook("lock", "echo 2 >lock", { files: "c.txt" }),
      ],
      { lock: "1\n" },
    );
    repo.stage({ "a.txt": "a\n" }).commit();
    const { status } = repo.stage({ "c.txt": "c\n" }).tryCommit();
    expect({ fixed: repo.committed("a.txt"), status, lock: repo.disk("lock") }).toEqual({
      fixed: "b\n",
      status: 1,
      lock: "2\n",
    });
  });

  test("the program that the old hook recorded is found, though it is not on PATH", () => {
    const files = configOf(hook("bad", '! grep bad "$@"', { files: "txt" }));
    const repo = repositoryWith({ [name]: true }, files, { install: false });
    repo.install("@j178/prek", { as: "prek", directory: "../tools" });
    succeed(repo.run([name === "prek" ? "../tools/node_modules/.bin/prek" : name, "install"]));
    succeed(repo.standIn(name, "exit 127").tidyhook("install"));
    repo.stage({ "a.txt": "good\n" }).commit();
    expect(repo.stage({ "a.txt": "bad\n" }).tryCommit().output).toContain("bad-name");
  });

  test("it needs trust", () => {
    const repo = repositoryWith({ whitespace: true }, configOf(hook("a", "true")));
    repo.seed({ ".tidyhook.yml": `tools: { ${name}: true }\n` }).stage({ a: "a\n" });
    expect(repo.tryCommit().output).toContain("tidyhook trust");
  });

  test("a package's own tool of that name does not turn the built-in tool on", () => {
    const own = { tools: { [name]: { lint: shell("true") } } };
    const repo = repository({
      ...configOf(hook("bad", "false")),
      ".tidyhook.yml": "packages: web\n",
      "web/.tidyhook.yml": JSON.stringify(own),
    });
    repo.write({ ".tidyhook.local.yml": `tools: { ${name}: { timeout: 1m } }\n` });
    repo.stage({ a: "a\n", "web/a": "a\n" }).commit();
  });
});

test.each([
  ["tools:\n  pre-commit: { skip: [a] } # hooks\n", true],
  ["tools:\n  prek:\n", true],
  ['tools: { x: { fix: [pre-commit, run, --files, "{files}"] } }', true],
  ["tools: { pre-commit: false }", false],
  ["tools: { pre-commit: { run: [.githooks/pre-commit] } }", false],
  ["tools: { x: { hook: pre-commit } }", false],
  ["tools: [", false],
])("%j runs the framework: %s", (config, expected) => expect(runsPreCommit(config)).toBe(expected));
