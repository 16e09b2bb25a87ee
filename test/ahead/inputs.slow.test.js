// A result from the background must never differ from that of a cold run, and must outlast an ordinary day.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { COUNT, runsDuring, settled, workingAhead } from "../support/ahead.js";
import { shell } from "../support/repository.js";

const SITE = "../env/lib/python3.11/site-packages";
const FILES = [".env", ".next/types/a", "node_modules/p/lib/a", "node_modules/linked/a"];
const ABOVE = ["../.toolrc", "../.flake8", "../tool.yaml"];
const THROWAWAY = [
  "dev.log",
  ".a.txt.swp",
  "a.txt~",
  ".next/server/page.js",
  ".idea/workspace.xml",
];

/** The fixer writes all that it can see into its file. */
const SEES = `{
  cat other notes ${[...FILES, ...ABOVE, ...THROWAWAY].join(" ")} "$VIRTUAL_ENV"/lib/*/*/shapes/*
  git log -1 --format=%s; git rev-parse named @{upstream}; program; echo "$WORD$OPTION$TERM_PROGRAM"
} >a.txt 2>&1; true`;

const commitNamed = (repo, word) =>
  repo.git("commit-tree", "-p", "HEAD", "-m", word, "HEAD^{tree}").trim();
const moves = (ref) => (repo, word) => repo.git("update-ref", ref, commitNamed(repo, word));
const writes = (file) => (repo, word) => repo.write({ [file]: word });
const sets = (name) => (repo, word) => (repo.env[name] = word);

const MISSES = {
  ...Object.fromEntries([...FILES, ...ABOVE].map((file) => [file, writes(file)])),
  "staged text": (repo, word) => repo.stage({ other: word }),
  HEAD: moves("HEAD"),
  "a branch that the command names": moves("refs/heads/named"),
  "the upstream": moves("refs/remotes/origin/topic"),
  settings: (repo, word) =>
    repo
      .write({ ".tidyhook.local.yml": `tools: { sees: { env: { OPTION: ${word} } } }\n` })
      .tidyhook("trust"),
  "the active environment": writes(`${SITE}/shapes/a.py`),
  "the program": (repo, word) => repo.standIn("program", `echo ${word}`),
  "a variable": sets("WORD"),
  "a terminal's variable that the command names": sets("TERM_PROGRAM"),
};

const HITS = {
  ...Object.fromEntries(THROWAWAY.map((file) => [file, writes(file)])),
  nothing: () => undefined,
  "an unstaged save": writes("other"),
  "an untracked file": writes("notes"),
  "the same types again": (repo) => repo.write({ ".next/types/a": repo.disk(".next/types/a") }),
  "a cache among the packages": writes("node_modules/.cache/a"),
  "a shell's history": writes("../.bash_history"),
  "another branch": moves("refs/remotes/origin/other"),
  "a tag": (repo, word) => repo.git("tag", word),
  "an editor's note in git's config": (repo, word) => repo.git("config", "branch.main.note", word),
  "another terminal": sets("TMUX_PANE"),
  "a history tool": sets("ATUIN_HISTORY_ID"),
  "a launcher": (repo, word) => {
    repo.write({ [`../yarn--${word}/node`]: `#!/bin/sh\nexec ${process.execPath} "$@"\n` });
    Object.assign(repo.env, {
      PATH: `${repo.top}/yarn--${word}:${repo.env.PATH}`,
      npm_command: word,
    });
  },
};

test(
  "after any change, the verdict and the bytes are those of a cold run",
  { timeout: 1_800_000 },
  async () => {
    const repo = await workingAhead(
      { sees: { include: "a.txt", fix: shell(`${COUNT}; ${SEES}`) } },
      {
        other: "",
        ".gitignore": ".env\nnode_modules\n*.local.yml\n*.log\n*.swp\n*~\n.next\n.idea\n",
      },
      (it) => {
        const files = [
          ".env",
          ".next/types/a",
          "node_modules/p/lib/a",
          "../linked/a",
          "../env/pyvenv.cfg",
        ];
        it.write(Object.fromEntries(files.map((file) => [file, ""])));
        // As on Alpine and NixOS, there is no GNU find.
        it.standIn("program", "true").standIn("find", "exit 1");
        fs.symlinkSync(it.path("../linked"), it.path("node_modules/linked"));
        it.env.VIRTUAL_ENV = it.path("../env");
        it.git("remote", "add", "origin", ".");
        it.git("update-ref", "refs/remotes/origin/topic", "HEAD");
        it.git("branch", "--set-upstream-to=origin/topic");
      },
    );
    const changes = { ...MISSES, ...HITS };
    const names = Object.keys(changes);
    const orders = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), {
      seed: 1,
      numRuns: process.env.LONG === "1" ? 5 : 1,
    });
    for (const [i, name] of orders.flat().entries()) {
      await settled(repo.stage({ "a.txt": `${i}\n` }));
      changes[name](repo, `word${i}`);
      const verdict = (each) => ({
        status: each.tidyhook("pre-commit").status,
        text: each.staged("a.txt"),
      });
      let first;
      const runs = runsDuring(repo, () => (first = verdict(repo)));
      expect(runs > 0, `the tool runs after: ${name}`).toBe(name in MISSES);
      expect(verdict(repo.stage({ "a.txt": `${i}\n` }).with({ CI: "true" })), name).toEqual(first);
    }
  },
);

test.each([
  ["its own words", shell(`${COUNT}; ls "$TIDYHOOK_ROOT"`)],
  ["its script", ["sh", "look.sh"]],
  ["a script of the package", ["npm", "run", "--silent", "outer"]],
])("unstaged files count for a command that reaches them in %s", async (_, run) => {
  const repo = await workingAhead(
    { x: { run } },
    {
      "look.sh": `${COUNT}; ls "$TIDYHOOK_ROOT"\n`,
      "package.json": JSON.stringify({ scripts: { outer: "npm run inner", inner: "sh look.sh" } }),
    },
  );
  await settled(repo.stage({ a: "" }));
  expect(runsDuring(repo, () => repo.write({ notes: "" }).commit())).toBe(1);
});

test("of many installed packages, the package manager's state file and their names count", async () => {
  const repo = await workingAhead(
    { x: { run: shell(COUNT) } },
    { ".gitignore": "node_modules\n" },
    (it) => {
      const files = Array.from({ length: 5001 }, (_, i) => [`node_modules/big/${i}`, ""]);
      it.write({
        ...Object.fromEntries(files),
        "node_modules/p/a": "",
        "node_modules/.package-lock.json": "{}",
      });
    },
  );
  const changes = [
    [0, () => undefined],
    [1, () => repo.write({ "node_modules/.package-lock.json": "{ }" })],
    [1, () => fs.rmSync(repo.path("node_modules/p"), { recursive: true })],
  ];
  for (const [i, [runs, change]] of changes.entries()) {
    await settled(repo.stage({ a: String(i) }));
    change();
    expect(
      runsDuring(repo, () => repo.commit()),
      String(change),
    ).toBe(runs);
  }
});

test.each([
  ["asks git", shell(`${COUNT}; git var GIT_AUTHOR_IDENT | grep -qv other.test`)],
  ["reads the variable", ["node", "author.cjs"]],
])("the author counts for a command that %s", async (_, run) => {
  const script = `const { GIT_AUTHOR_EMAIL = "other.test" } = process.env;
    process.exit(GIT_AUTHOR_EMAIL.endsWith("other.test") ? 1 : 0);`;
  const repo = await workingAhead({ x: { run } }, { "author.cjs": script });
  await settled(repo.stage({ a: "" }));
  repo.commit();
  expect(repo.tidyhook("warm", "status").output).toContain("Hits: 1 of the last 1 commit.");
  await settled(repo.stage({ b: "" }));
  expect(repo.tryCommit("--author=A <a@other.test>").status).toBe(1);
});

test.each([
  ["two", 0],
  ["a-hook-of-another-manager", 1],
])("SKIP=%s makes %i runs of another tool", async (SKIP, runs) => {
  const repo = await workingAhead({ one: { run: shell(COUNT) }, two: { run: ["true"] } });
  await settled(repo.stage({ a: "" }));
  expect(runsDuring(repo, () => repo.with({ SKIP }).commit())).toBe(runs);
});

test("a second warm on --ahead brings its variables", async () => {
  const repo = (await workingAhead({ x: { run: shell(COUNT) } })).with({ WORD: "new" });
  repo.tidyhook("warm", "on", "--ahead");
  await settled(repo.stage({ a: "" }));
  expect(runsDuring(repo, () => repo.commit())).toBe(0);
});
