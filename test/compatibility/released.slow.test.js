// What a released build stored must open whole in this one.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { format } from "prettier";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { PROJECT, repository, succeed, TIDY, UNTIDY } from "../support/repository.js";
import { fitsSchema } from "../support/schema.js";

const STORED = `${PROJECT}/fixtures/released`;

const NOT_SET_UP = { install: false, commit: false };

const read = (name) => fs.readFileSync(`${STORED}/${name}`, "utf8");
const readJson = (name) => JSON.parse(read(name));

/** The text of each file below a stored directory, by its path. */
function filesIn(directory) {
  const names = fs
    .readdirSync(`${STORED}/${directory}`, { recursive: true })
    .filter((name) => fs.statSync(`${STORED}/${directory}/${name}`).isFile());
  return Object.fromEntries(names.map((name) => [name, read(`${directory}/${name}`)]));
}

/** A release's project before its first commit, with the old approvals and one set of old hooks. */
function released(release, hooks) {
  const repo = repository(filesIn(`${release}/project`), NOT_SET_UP);
  for (const [name, text] of Object.entries(hooks ? filesIn(`${release}/hooks/${hooks}`) : {})) {
    const script = text.replaceAll("@TIDYHOOK@", PROJECT).replaceAll("@NODE@", process.execPath);
    repo.write({ [`.git/hooks/${name}`]: script });
  }
  return repo.write({ ".git/tidyhook/trust.json": read(`${release}/trust.json`) });
}

const hooksIn = (repo) =>
  fs.readdirSync(repo.path(".git/hooks")).filter((name) => !name.endsWith(".sample"));

describe.each(["5c34fbf", "20b34f3", "ed0af74"])("%s", (release) => {
  test("the config is accepted, by the schema too, and all its tools are on", () => {
    const config = read(`${release}/project/.tidyhook.yml`);
    const { stdout } = succeed(released(release).tidyhook("list"));
    for (const [name, options] of Object.entries(parse(config).tools))
      if (options)
        expect(stdout).toMatch(
          new RegExp(`^ +${name} +${options["skip-during"] ? "skipped" : "on"} `, "m"),
        );
    expect(fitsSchema(config)).toBe(true);
  });

  test.each([
    ["plain", "pre-commit\n", []],
    ["absolute", "pre-commit\n", []],
    ["chained", "chained\npre-commit\n", ["pre-commit"]],
  ])("the %s hooks run with the old approvals, and uninstall", (hooks, ran, left) => {
    const repo = released(release, hooks);
    repo.stage({ "a.js": UNTIDY, "b.txt": "quiet\n", "c.cfg": "old\n" });
    repo.git("commit", "-q", "-m", "OPS-1: Start");
    expect(["a.js", "b.txt", "c.cfg"].map((name) => repo.committed(name))).toEqual([
      TIDY,
      "QUIET\n",
      "new\n",
    ]);
    expect(repo.disk("../home/ran")).toBe(ran);
    succeed(repo.tidyhook("uninstall"));
    expect(hooksIn(repo)).toEqual(left);
    for (const name of left) expect(repo.disk(`.git/hooks/${name}`)).not.toContain("tidyhook");
  });

  test("doctor has no complaint about the old hooks and approvals", () => {
    const { stdout } = released(release, "plain").tidyhook("doctor");
    expect(stdout.match(/ok +\S+ hook +installed/g)).toHaveLength(5);
    expect(stdout).toMatch(/ok +trust +nothing new/);
  });

  test("the JSON still has every key, with the same value", () => {
    const repo = released(release).stage({ "a.js": UNTIDY, "b.txt": "quiet\n", "c.cfg": "bad\n" });
    expect(JSON.parse(repo.tidyhook("check", "--staged", "--json").stdout)).toMatchObject(
      readJson(`${release}/check.json`),
    );
  });
});

test("the old approvals cover `cwd` and `in-place`", () => {
  const repo = released("20b34f3", "absolute").stage({ "a.note": "teh end\n" });
  expect(repo.stage({ "web/a.page": "bad\n" }).tryCommit().output).toMatch(/web\/a\.page:1 +web /);
  repo.stage({ "web/a.page": "good\n" }).commit();
  expect(repo.committed("a.note")).toBe("the end\n");
});

test("the old approvals cover `on-change`, a shared config and a package's", () => {
  const repo = released("ed0af74", "absolute");
  repo.git("commit", "-qnm", "Start");
  expect(repo.stage({ "a.base": "bad\n" }).tryCommit().output).toMatch(/a\.base:1 +base /);
  repo.stage({ "a.base": "", "a.item": "", "apps/one/a.app": "one\n" }).commit();
  expect({ items: repo.committed("items"), app: repo.committed("apps/one/a.app") }).toEqual({
    items: "a.item\n",
    app: "1\n",
  });
});

describe("an old record undoes", () => {
  function undo(repo, records, files, command = "pre-commit") {
    fs.cpSync(`${STORED}/${records}`, repo.path(".git/tidyhook/undo"), { recursive: true });
    expect(repo.tidyhook("undo", "--list").stdout).toMatch(RegExp(`1 .* ${command} +.*${files}`));
    succeed(repo.tidyhook("undo"));
  }

  /** A record names the commit that it was made on. This date gives that commit. */
  function afterFirstCommit(release = "20b34f3") {
    const date = "2026-01-01T00:00Z";
    const repo = released(release).with({ GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
    repo.git("commit", "-qm", "Start");
    expect(repo.git("rev-parse", "HEAD")).toContain(
      readJson(`${release}/undo/plain/1/run.json`).head,
    );
    return repo;
  }

  function undoFormatters(repo, records) {
    repo.stage({ "a.js": TIDY, "b.txt": "QUIET\n" }).write({ "a.js": `${TIDY}let b;\n` });
    undo(repo, records, "a.js, b.txt");
    expect({
      "a.js staged": repo.staged("a.js"),
      onDisk: repo.disk("a.js"),
      "b.txt staged": repo.staged("b.txt"),
    }).toEqual({ "a.js staged": UNTIDY, onDisk: `${UNTIDY}let  b\n`, "b.txt staged": "quiet\n" });
  }

  test("formatters, from 5c34fbf", async () => {
    const config = read("5c34fbf/project/.tidyhook.yml");
    const repo = released("5c34fbf");
    repo.stage({ ".tidyhook.yml": await format(config, { parser: "yaml" }) });
    undoFormatters(repo, "5c34fbf/undo");
    expect(repo.disk(".tidyhook.yml")).toBe(config);
  });

  test.each(["20b34f3", "ed0af74"])("formatters, from %s", (release) =>
    undoFormatters(afterFirstCommit(release), `${release}/undo/plain`),
  );

  test("a new generated file", () => {
    const repo = afterFirstCommit().write({ "README.md": "All about it.\n" });
    undo(repo, "20b34f3/undo/generated", "README.md");
    expect(repo.exists("README.md")).toBe(false);
  });

  test.each(["20b34f3", "ed0af74"])("an in-place fixer, from %s", (release) => {
    const repo = afterFirstCommit(release).stage({ "a.note": "the end\n" });
    undo(repo, `${release}/undo/in-place`, "a.note");
    expect({ staged: repo.staged("a.note"), onDisk: repo.disk("a.note") }).toEqual({
      staged: "teh end\n",
      onDisk: "teh end\n",
    });
  });

  test("a command that added one file and removed another", () => {
    const repo = afterFirstCommit("ed0af74").stage({ "a.item": "", items: "a.item\n" });
    repo.git("rm", "-q", "stale");
    undo(repo, "ed0af74/undo/on-change", "stale, items");
    expect({ status: repo.status(), stale: repo.disk("stale") }).toEqual({
      status: "A  a.item\n",
      stale: "stale\n",
    });
  });

  test("a rewritten branch", () => {
    const repo = afterFirstCommit("ed0af74");
    repo.git("switch", "-qc", "topic");
    repo.stage({ "a.js": UNTIDY }).git("commit", "-qm", "Add");
    const old = repo.git("rev-parse", "HEAD");
    repo.stage({ "a.js": TIDY }).git("commit", "-q", "--amend", "--no-edit");
    undo(repo, "ed0af74/undo/commits", "topic, a.js", "fix");
    expect({ head: repo.git("rev-parse", "HEAD"), isClean: repo.isClean() }).toEqual({
      head: old,
      isClean: true,
    });
  });

  test("a settled conflict", () => {
    const repo = afterFirstCommit("ed0af74");
    const commit = (text, message) => repo.stage({ "a.js": text }).git("commit", "-qm", message);
    commit("f( 1 )\ng( 2 )\n", "Add");
    repo.git("switch", "-qc", "topic");
    commit("f( 1 )\ng( 3 )\n", "Edit");
    repo.git("switch", "-q", "main");
    commit("f(1);\ng(2);\n", "Reformat");
    repo.run(["git", "merge", "topic"]);
    const conflicted = repo.state();
    undo(repo.stage({ "a.js": "f(1);\ng(3);\n" }), "ed0af74/undo/resolve", "a.js", "resolve");
    expect(repo.state()).toEqual(conflicted);
  });
});

const WITH_INIT = ["20b34f3", "ed0af74"];

describe.each(WITH_INIT)("each tool takes the same files in what %s's init wrote", (release) => {
  const paths = readJson(`${release}/init/paths.json`);
  const samples = Object.fromEntries(paths.map((file) => [file, "\n"]));
  /** 20b34f3 missed the files of braces with one word, `*.{md}` and `*.{sql}`. */
  const corrected = {
    "20b34f3 husky": { wc: paths.filter((file) => file.endsWith(".md")) },
    "20b34f3 lint-staged": { cat: paths.filter((file) => /\.(sql|\{sql\})$/.test(file)) },
  };

  test.each(fs.readdirSync(`${STORED}/${release}/init`).filter((name) => name !== "paths.json"))(
    "%s",
    (name) => {
      const { "taken.json": expected, ...settings } = filesIn(`${release}/init/${name}`);
      const repo = repository({ ...settings, ...samples }, NOT_SET_UP);
      const taken = {};
      for (const block of succeed(repo.tidyhook("list", ...paths)).stdout.split(/^(?=\S)/m))
        for (const [, tool] of block.matchAll(/^ +(\S+) +runs /gm))
          (taken[tool] ??= []).push(block.split("\n")[0]);
      expect(taken).toEqual({ ...JSON.parse(expected), ...corrected[`${release} ${name}`] });
      expect(fitsSchema(settings[".tidyhook.yml"])).toBe(true);
    },
  );
});

describe.each([
  ["20b34f3", "tmp"],
  ["ed0af74", "home/.cache/tidyhook"],
])("a snapshot of %s", (release, place) => {
  /** The project after its first commit, with the snapshot where that release left it. */
  function withSnapshot() {
    const repo = repository(filesIn(`${release}/snapshot/project`));
    repo.write({ ".env": "MODE=test\n", "node_modules/pkg/index.js": "\n" });
    const key = [String(process.getuid()), repo.path(".git")]
      .map((part) => `${Buffer.byteLength(part)}:${part}`)
      .join("");
    const hash = createHash("sha256").update(key).digest("hex");
    const snapshot = `${repo.top}/${place}/tidyhook-snapshot-${hash.slice(0, 16)}`;
    const fill = (text) => text.replaceAll("@ROOT@", repo.root).replaceAll("@SNAPSHOT@", snapshot);

    fs.mkdirSync(snapshot, { mode: 0o700, recursive: true });
    for (const [name, entry] of Object.entries(readJson(`${release}/snapshot/directory.json`))) {
      const file = `${snapshot}/${fill(name)}`;
      fs.mkdirSync(entry.directory ? file : path.dirname(file), { recursive: true });
      if ("link" in entry) fs.symlinkSync(fill(entry.link), file);
      if ("text" in entry) fs.writeFileSync(file, fill(entry.text));
      if ("base64" in entry) fs.writeFileSync(file, entry.base64, "base64");
    }
    return repo.write({ ".git/tidyhook/snapshots": fill(read(`${release}/snapshot/snapshots`)) });
  }

  test("leaves a `run` tool with exactly the staged files, and uninstall removes it", () => {
    const repo = withSnapshot();
    repo.git("rm", "-q", "gone/removed.txt");
    repo
      .stage({ "changed.txt": "new\n", "added.txt": "added\n" })
      .write({ "kept.txt": "unstaged\n", "untracked.txt": "untracked\n" })
      .commit();
    expect(repo.disk("../home/seen")).toBe(
      "./added.txt:added\n./changed.txt:new\n./kept.txt:kept\n",
    );
    succeed(repo.tidyhook("uninstall"));
    expect(repo.snapshots()).toEqual([]);
  });

  test("is removed by an uninstall with no commit before it", () => {
    const repo = withSnapshot();
    succeed(repo.tidyhook("uninstall"));
    expect(repo.snapshots()).toEqual([]);
    expect(repo.exists("node_modules/pkg/index.js")).toBe(true);
  });
});
