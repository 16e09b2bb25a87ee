import fs from "node:fs";
import { expect, test } from "vitest";
import {
  PROJECT,
  repository,
  sandbox,
  succeed,
  TIDY,
  UNTIDY,
  which,
} from "../support/repository.js";

const HOOK = ".git/hooks/pre-commit";
const THEIRS =
  '#!/bin/sh\necho "$(basename "$0") in $(basename "$(dirname "$0")"): $(git show :a.js)" >> "$HOME/log"\n';
const uninstalled = (files) => repository(files, { install: false });

function expectTidyCommit(repo) {
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.committed("a.js")).toBe(TIDY);
}

/** A PATH with git and nothing else, as a GUI client may have. */
function barePath(repo) {
  fs.symlinkSync(which("git"), `${repo.top}/bin/git`);
  return repo.with({ PATH: `${repo.top}/bin` });
}

test("it writes the hook, prints its path, and can be repeated", () => {
  const repo = uninstalled();
  expect(repo.at("sub").tidyhook("install").stdout).toBe(
    `tidyhook: installed ${repo.path(HOOK)}\n`,
  );
  expect(repo.tidyhook("install").status).toBe(0);
  expectTidyCommit(repo);
  succeed(repo.tidyhook("uninstall"));
  expect(repo.exists(HOOK)).toBe(false);
});

test("with nothing turned on it lists the files that would do that", () => {
  const repo = uninstalled({});
  expect(repo.tidyhook("install")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/\.prettierrc[^]*\.perltidyrc[^]*tidyhook init/),
  });
  expect(repo.write({ ".prettierrc": "" }).tidyhook("install").stderr).toContain(
    "git add .prettierrc",
  );
  expect(repo.exists(HOOK)).toBe(false);
});

test("with no repository it fails, unless npm's prepare runs it", () => {
  expect(sandbox().tidyhook("install").status).toBe(2);
  const result = sandbox().with({ npm_lifecycle_event: "prepare" }).tidyhook("install");
  expect(result).toMatchObject({
    status: 0,
    output: expect.stringContaining("not in a git repository"),
  });
});

test("it honours core.hooksPath, from a subdirectory too", () => {
  const repo = uninstalled();
  repo.git("config", "core.hooksPath", "my hooks");
  succeed(repo.at("sub").tidyhook("install"));
  expect(repo.exists("my hooks/pre-commit")).toBe(true);
  expectTidyCommit(repo);
});

test("in a linked worktree it installs for all", () => {
  const repo = uninstalled();
  repo.git("worktree", "add", "-q", "../linked");
  succeed(repo.at("../linked").tidyhook("install"));
  expectTidyCommit(repo);
});

test("a hooks directory outside the repository needs --force", () => {
  const repo = uninstalled();
  repo.git("config", "--global", "core.hooksPath", `${repo.root}-hooks`);
  expect(repo.tidyhook("install")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--force"),
  });
  succeed(repo.tidyhook("install", "--force"));
  expectTidyCommit(repo);
});

test("another program's hook is refused, moved aside and restored, but never lost", () => {
  const repo = uninstalled().write({ [HOOK]: THEIRS });
  expect(repo.tidyhook("install")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("already exists"),
  });
  succeed(repo.tidyhook("uninstall"));
  expect(repo.disk(HOOK)).toBe(THEIRS);

  succeed(repo.tidyhook("install", "-f"));
  expectTidyCommit(repo);
  expect(repo.exists("../home/log")).toBe(false);
  succeed(repo.write({ [HOOK]: "#!/bin/sh\n# a second one\n" }).tidyhook("install", "-f"));
  succeed(repo.tidyhook("uninstall"));
  expect({ "HOOK on disk": repo.disk(HOOK), onDisk: repo.disk(`${HOOK}.replaced.1`) }).toEqual({
    "HOOK on disk": "#!/bin/sh\n# a second one\n",
    onDisk: THEIRS,
  });
});

test("--chain runs the old hook first, under its own name, and heeds its failure", () => {
  const repo = uninstalled().write({ [HOOK]: `${THEIRS}[ -z "$REFUSE" ]\n` });
  succeed(repo.tidyhook("install", "--chain"));
  succeed(repo.tidyhook("install"));
  expectTidyCommit(repo);
  expect(repo.disk("../home/log")).toBe(`pre-commit in hooks: ${UNTIDY}`);
  expect(repo.with({ REFUSE: "1", NO_TIDYHOOK: "1" }).tryCommit("--allow-empty").status).toBe(1);
  succeed(repo.tidyhook("uninstall"));
  expect(repo.disk(HOOK)).toContain(THEIRS);
});

test("a chained hook may be a symlink to a script", () => {
  const repo = uninstalled().write({ "../theirs": THEIRS, ".git/hooks/.keep": "" });
  fs.symlinkSync("../../../theirs", repo.path(HOOK));
  succeed(repo.tidyhook("install", "--chain"));
  expectTidyCommit(repo);
  expect(repo.disk("../home/log")).toMatch(/^pre-commit in/);
  succeed(repo.tidyhook("uninstall"));
  expect({
    readlinkSync: fs.readlinkSync(repo.path(HOOK)),
    onDisk: repo.disk("../theirs"),
  }).toEqual({ readlinkSync: "../../../theirs", onDisk: THEIRS });
});

test("the hook prefers the project's copy, then PATH, then where it was installed from", () => {
  const repo = repository().standIn("tidyhook", "echo on PATH: $*");
  repo.write({ "node_modules/tidyhook/bin/tidyhook.js": "console.log('in the project')" });
  expect(repo.commit("--allow-empty").output).toBe("in the project\n");
  fs.rmSync(repo.path("node_modules"), { recursive: true });
  expect(repo.commit("--allow-empty").output).toBe("on PATH: pre-commit\n");
  fs.rmSync(`${repo.top}/bin/tidyhook`);
  expectTidyCommit(barePath(repo));
});

test("--absolute pins the path", () => {
  const repo = uninstalled().standIn("tidyhook", "exit 1").standIn("node", "exit 1");
  succeed(repo.tidyhook("install", "--absolute"));
  expectTidyCommit(repo);
});

test("a hook that finds no tidyhook fails, with the remedy", () => {
  const repo = repository();
  repo.write({ [HOOK]: repo.disk(HOOK).replaceAll(fs.realpathSync(PROJECT), "/gone") });
  expect(barePath(repo).tryCommit("--allow-empty")).toMatchObject({
    status: 1,
    output: expect.stringMatching(/cannot find tidyhook[^]*npm install/),
  });
});

test("a template gives new repositories a hook that does nothing without settings", () => {
  const home = sandbox();
  succeed(home.tidyhook("install", "--template", "template"));
  const repo = home.at("new");
  repo.git("init", "-q", "--template=../template");
  expect(repo.stage({ "b.js": UNTIDY }).commit().output).toBe("");
  expect(repo.committed("b.js")).toBe(UNTIDY);
  expectTidyCommit(repo.stage({ ".prettierrc": "" }));
});
