// Settings and states of git that few people have.
import fs from "node:fs";
import { expect, test } from "vitest";
import {
  PROJECT,
  repository,
  repositoryWith,
  shell,
  succeed,
  TIDY,
  TIDYHOOK,
  UNTIDY,
  which,
} from "../support/repository.js";

test("two users commit in a shared repository, and each undoes their own run", ({ skip }) => {
  if (process.getuid() !== 0) skip("it takes root to act as two users");
  const repo = repositoryWith(
    { prettier: true, x: { lint: ["true"] } },
    {},
    { init: ["--shared=group"] },
  );
  // The other users may not be able to enter the checkout.
  for (const name of ["bin", "dist", "node_modules/prettier"])
    fs.cpSync(`${PROJECT}/${name}`, repo.path(`../copy/${name}`), { recursive: true });
  repo.write({
    ".git/hooks/pre-commit": `#!/bin/sh\nexec node ${repo.top}/copy/bin/tidyhook.js pre-commit\n`,
  });
  fs.copyFileSync(process.execPath, repo.path("../bin/node"));
  repo.git("config", "--global", "safe.directory", "*");
  succeed(
    repo
      .at("..")
      .run([
        "sh",
        "-c",
        "chgrp -R 4242 .; chmod -R g+rwX home tmp repo/.git/hooks repo/.git/COMMIT_EDITMSG; chmod g+rwxs . repo tmp",
      ]),
  );
  const as = (uid, code) =>
    succeed(
      repo.run([
        "setpriv",
        `--reuid=${uid}`,
        "--regid=4242",
        "--clear-groups",
        "sh",
        "-ec",
        `umask 022; ${code}`,
      ]),
    );
  for (const uid of [4001, 4002])
    as(uid, `echo 'const a   =  1' >${uid}.js; git add ${uid}.js; git commit -qm Change`);
  expect({
    "4001.js committed": repo.committed("4001.js"),
    "4002.js committed": repo.committed("4002.js"),
  }).toEqual({ "4001.js committed": TIDY, "4002.js committed": TIDY });
  as(4001, "node ../copy/bin/tidyhook.js undo");
  expect({
    "4001.js on disk": repo.disk("4001.js"),
    "4002.js on disk": repo.disk("4002.js"),
  }).toEqual({ "4001.js on disk": UNTIDY, "4002.js on disk": TIDY });
});

test("pre-merge-commit takes only what differs from both sides", () => {
  const lines = (first, last) => `${first}\n${"//\n".repeat(8)}${last}\n`;
  const repo = repositoryWith(
    { prettier: { hook: "pre-merge-commit" } },
    { "both.js": lines("a();", "b();") },
  );
  repo.git("checkout", "-qb", "side");
  repo.seed({ "old.js": UNTIDY, "both.js": lines("a( 1 )", "b();") }).git("checkout", "-q", "main");
  const { output } = repo
    .seed({ "both.js": lines("a();", "b(2);") })
    .run(["git", "merge", "--no-edit", "side"]);
  expect(output).toMatch(/1 file is not tidy\n +both\.js/);
});

test("a commit that is pushed under two refs is checked once", () => {
  const count = { lint: shell('echo >>"$HOME/runs"'), hook: "pre-push" };
  const repo = repositoryWith(
    { prettier: { hook: "pre-push", include: "*.js" }, count },
    { "a.js": UNTIDY },
  );
  repo.git("init", "-q", "--bare", "../remote.git");
  repo.git("tag", "-am", "Release", "v1");
  expect(repo.run(["git", "push", "../remote.git", "main", "v1"]).output).toContain(
    "1 file is not tidy",
  );
  expect(repo.disk("../home/runs")).toBe("\n");
});

/** Has git claim a version. For the settings below, tidyhook has to know what git would do with them. */
const withVersion = (repo, version) =>
  repo.standIn(
    "git",
    `[ "$1" != version ] || exec echo git version ${version}; exec ${which("git")} "$@"`,
  );

test.each([
  ["2.45.0", ["String", "Char"], ";"],
  ["2.45.0", ["Char", "String"], "//"],
  ["2.39.5", ["Char", "String"], ";"],
])("git %s with core.comment%j starts comments with %s", (version, order, mark) => {
  const repo = withVersion(repositoryWith({ message: { "on-warn": "fail" } }), version);
  for (const name of order) repo.git("config", `core.comment${name}`, name === "Char" ? ";" : "//");
  const status = (start) =>
    repo.write({ m: `Subject\n${start} comment\n` }).tidyhook("hook", "commit-msg", "m").status;
  expect({ "mark status": status(mark), status: status(mark === ";" ? "//" : ";") }).toEqual({
    "mark status": 0,
    status: 1,
  });
});

test.each([
  ["2.54.0", 0],
  ["2.53.0", 2],
])("with git %s and hooks in its config, doctor exits with %i", (version, status) => {
  const repo = withVersion(repository(undefined, { install: false }), version);
  repo.git("config", "hook.tidy.command", `node ${TIDYHOOK} pre-commit`);
  repo.git("config", "hook.tidy.event", "pre-commit");
  expect(repo.tidyhook("doctor").status).toBe(status);
});

test("work on a private index turns off the hooks in git's config", () => {
  const repo = repositoryWith({ prettier: true, x: { lint: ["true"] } }).stage({ "a.js": UNTIDY });
  repo.git("config", "hook.note.command", 'touch "$HOME/ran"');
  repo.git("config", "hook.note.event", "post-index-change");
  const calls = succeed(repo.tidyhook("pre-commit", "-v")).stderr.match(
    /^\+ git .*(update-index|read-tree|write-tree| add ).*/gm,
  );
  expect(calls.filter((call) => !call.includes("hook.note.enabled=false"))).toEqual([]);
  expect(repo.exists("../home/ran")).toBe(false);
});

test("an expanded $Id$ is no unstaged edit, and stays expanded on disk", () => {
  const repo = repository({
    ".prettierrc": "",
    ".gitattributes": "*.js ident\n",
    "a.js": "// $Id$\n",
  });
  fs.rmSync(repo.path("a.js"));
  repo.git("checkout", "a.js");
  const expanded = repo.disk("a.js");
  expect(repo.stage({ "a.js": expanded + UNTIDY }).commit().output).not.toContain("unstaged");
  expect({
    committed: repo.committed("a.js"),
    onDisk: repo.disk("a.js"),
    isClean: repo.isClean(),
  }).toEqual({ committed: `// $Id$\n${TIDY}`, onDisk: expanded + TIDY, isClean: true });
});

test("a write that splits a hard link says so", () => {
  const repo = repository().stage({ "a.js": UNTIDY, "b.js": TIDY });
  for (const name of ["a.js", "b.js"]) fs.linkSync(repo.path(name), repo.path(`../${name}`));
  expect(repo.commit().output).toMatch(/1 warning\n +a\.js +had other hard links/);
});

test("a byte-order mark is no part of a message", () => {
  const repo = repositoryWith({ ticket: { prefixes: "OPS" }, message: true }).write({
    m: "\ufeffadd login\n",
  });
  expect(repo.tidyhook("hook", "commit-msg", "m").output).toContain("capital");
  repo.git("checkout", "-qb", "ops-12-login");
  repo.git("commit", "-q", "--allow-empty", "-F", "m");
  expect(repo.git("log", "-1", "--format=%s")).toBe("OPS-12: add login\n");
});
