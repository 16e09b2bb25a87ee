/** macOS and Windows, as far as a preload and a directory layout can imitate them. */
import fs from "node:fs";
import { expect, test } from "vitest";
import {
  repository,
  repositoryWith,
  shell,
  succeed,
  TIDY,
  TIDYHOOK,
  UNTIDY,
  which,
} from "../support/repository.js";

const HOOK = ".git/hooks/pre-commit";
const uninstalled = () => repository(undefined, { install: false });
const platform = (name) => `Object.defineProperty(process, "platform", { value: "${name}" });`;
const NODE_18 = 'Object.defineProperty(process.versions, "node", { value: "18.20.8" });';

test("on Windows, install succeeds with no hook, and other commands name WSL", () => {
  const plain = uninstalled();
  const repo = plain.preloading(platform("win32")).with({ TEMP: plain.env.TMPDIR });
  const refusal = expect.stringMatching(/Windows is not supported[^]*WSL/);
  expect(repo.tidyhook("install")).toMatchObject({ status: 0, stderr: refusal });
  for (const command of ["init", "check", "pre-commit", "doctor"])
    expect(repo.tidyhook(command)).toMatchObject({ status: 2, stderr: refusal });
  expect(repo.exists(HOOK)).toBe(false);
  succeed(repo.with({ NO_TIDYHOOK: "1" }).tidyhook("pre-commit"));
});

test("the hook outlasts an upgrade of Homebrew's Node", () => {
  const repo = uninstalled();
  const brew = repo.at("../brew");
  for (const directory of ["Cellar/node@22/1.0/bin", "opt"]) brew.at(directory);
  fs.copyFileSync(process.execPath, brew.path("Cellar/node@22/1.0/bin/node"));
  fs.symlinkSync("../Cellar/node@22/1.0", brew.path("opt/node@22"));
  succeed(repo.run([brew.path("opt/node@22/bin/node"), TIDYHOOK, "install"]));
  fs.renameSync(brew.path("Cellar/node@22/1.0"), brew.path("Cellar/node@22/1.1"));
  fs.unlinkSync(brew.path("opt/node@22"));
  fs.symlinkSync("../Cellar/node@22/1.1", brew.path("opt/node@22"));
  fs.symlinkSync(which("git"), `${repo.top}/bin/git`);
  repo
    .stage({ "a.js": UNTIDY })
    .with({ PATH: `${repo.top}/bin` })
    .commit();
  expect(repo.committed("a.js")).toBe(TIDY);
});

test("a Node that is too old hands over to the one that installed the hook", () => {
  const repo = repository()
    .write({ "../old.cjs": NODE_18 })
    .standIn("node", `exec "${process.execPath}" -r "$HOME/../old.cjs" "$@"`);
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.committed("a.js")).toBe(TIDY);
  expect(repo.stage({ "a.js": "const = ;" }).tryCommit().status).toBe(1);
  expect(repo.preloading(NODE_18).tryCommit().stderr).toMatch(/20\.19 or later[^]*18\.20\.8/);
});

test("the hook reads init.sh, where a GUI client gets its PATH", () => {
  const repo = repositoryWith({ x: { run: ["mine"] } }).stage({ a: "" });
  repo.write({ "../home/bin/mine": "#!/bin/sh\n" });
  expect(repo.tryCommit().stderr).toContain("mine is not installed");
  repo.write({ "../home/.config/tidyhook/init.sh": 'export PATH="$HOME/bin:$PATH"\n' }).commit();
});

const INIT_FILE = "../home/.config/tidyhook/init.sh";

test("init.sh cannot change the hook's options, directory or arguments", () => {
  const repo = repositoryWith({ x: { run: shell('touch "$HOME/ran"'), hook: "commit-msg" } });
  repo
    .write({ [INIT_FILE]: "set -eu; cd /; set -- other\n" })
    .stage({ a: "" })
    .commit();
  expect(repo.exists("../home/ran")).toBe(true);
});

test.each(["exit 0", "if then"])("`%s` in init.sh is an error that NO_TIDYHOOK skips", (text) => {
  const repo = repository()
    .write({ [INIT_FILE]: `${text}\n` })
    .stage({ "a.js": UNTIDY });
  const stderr = expect.stringContaining("init.sh ended the hook");
  expect(repo.tryCommit()).toMatchObject({ status: 1, stderr });
  repo.with({ NO_TIDYHOOK: "1" }).commit();
});

test("a missing program is to be installed with Homebrew", () => {
  const repo = repositoryWith({ gofmt: { command: ["no-gofmt"] } }).stage({
    "a.go": "package a\n",
  });
  expect(repo.preloading(platform("darwin")).tryCommit().stderr).toContain("`brew install go`");
});

const WHERE = { x: { run: shell('pwd >"$HOME/where"; [ -z "$DIE" ] || kill -9 $PPID') } };
function placeOfRun(repo) {
  succeed(repo.tidyhook("check"));
  return repo.disk("../home/where");
}

test("a killed run's lock does not outlast a change of the host name", () => {
  const repo = repositoryWith(WHERE);
  const named = (host) => repo.preloading(`require("os").hostname = () => "${host}";`);
  expect(named("home").with({ DIE: "1" }).tidyhook("check").signal).toBe("SIGKILL");
  const lasting = repo.disk("../home/where");
  expect(placeOfRun(named("office"))).toBe(lasting);
});

test("a lock from another machine holds for a day", () => {
  const repo = repositoryWith(WHERE);
  const lasting = placeOfRun(repo);
  const lock = `${repo.snapshots()[0]}/tidyhook-000000-4194303-lock`;
  fs.writeFileSync(lock, "");
  expect(placeOfRun(repo)).not.toBe(lasting);
  const twoDaysAgo = new Date(Date.now() - 48 * 60 * 60 * 1000);
  fs.utimesSync(lock, twoDaysAgo, twoDaysAgo);
  expect({ placeOfRun: placeOfRun(repo), existsSync: fs.existsSync(lock) }).toEqual({
    placeOfRun: lasting,
    existsSync: false,
  });
});

test("Finder's files do not discard the cache of tsc", () => {
  const run = shell('echo >>a.tsbuildinfo; cp a.tsbuildinfo "$HOME/runs"');
  const repo = repositoryWith({ x: { run } }, { ".gitignore": ".DS_Store\nout/\n" });
  for (const text of ["1", "22", "333"])
    succeed(repo.write({ ".DS_Store": text, "out/.DS_Store": text }).tidyhook("check"));
  expect(repo.disk("../home/runs")).toBe("\n\n\n");
});
