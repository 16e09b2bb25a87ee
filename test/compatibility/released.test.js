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

describe.each(["5c34fbf", "20b34f3"])("%s", (release) => {
  test("the config is accepted, by the schema too, and all its tools are on", () => {
    const config = read(`${release}/project/.tidyhook.yml`);
    const { stdout } = succeed(released(release).tidyhook("list"));
    for (const [name, options] of Object.entries(parse(config).tools))
      if (options) expect(stdout).toMatch(new RegExp(`^ +${name} +on `, "m"));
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

describe("an old record undoes", () => {
  function undo(repo, records, files) {
    fs.cpSync(`${STORED}/${records}`, repo.path(".git/tidyhook/undo"), { recursive: true });
    expect(repo.tidyhook("undo", "--list").stdout).toMatch(RegExp(`1 .* pre-commit +.*${files}`));
    succeed(repo.tidyhook("undo"));
  }

  /** A record of 20b34f3 names the commit that it was made on. This date gives that commit. */
  function afterFirstCommit() {
    const repo = released("20b34f3");
    const date = "2026-01-01T00:00Z";
    repo.with({ GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date }).git("commit", "-qm", "Start");
    expect(repo.git("rev-parse", "HEAD")).toContain(readJson("20b34f3/undo/plain/1/run.json").head);
    return repo;
  }

  function undoFormatters(repo, records) {
    repo.stage({ "a.js": TIDY, "b.txt": "QUIET\n" }).write({ "a.js": `${TIDY}let b;\n` });
    undo(repo, records, "a.js, b.txt");
    expect([repo.staged("a.js"), repo.disk("a.js"), repo.staged("b.txt")]).toEqual([
      UNTIDY,
      `${UNTIDY}let  b\n`,
      "quiet\n",
    ]);
  }

  test("formatters, from 5c34fbf", async () => {
    const config = read("5c34fbf/project/.tidyhook.yml");
    const repo = released("5c34fbf");
    repo.stage({ ".tidyhook.yml": await format(config, { parser: "yaml" }) });
    undoFormatters(repo, "5c34fbf/undo");
    expect(repo.disk(".tidyhook.yml")).toBe(config);
  });

  test("formatters, from 20b34f3", () => undoFormatters(afterFirstCommit(), "20b34f3/undo/plain"));

  test("a new generated file", () => {
    const repo = afterFirstCommit().write({ "README.md": "All about it.\n" });
    undo(repo, "20b34f3/undo/generated", "README.md");
    expect(repo.exists("README.md")).toBe(false);
  });

  test("an in-place fixer", () => {
    const repo = afterFirstCommit().stage({ "a.note": "the end\n" });
    undo(repo, "20b34f3/undo/in-place", "a.note");
    expect([repo.staged("a.note"), repo.disk("a.note")]).toEqual(["teh end\n", "teh end\n"]);
  });
});

describe("each tool takes the same files in a config that init wrote", () => {
  const paths = readJson("20b34f3/init/paths.json");
  const samples = Object.fromEntries(paths.map((file) => [file, "\n"]));
  /** That release missed the files of braces with one word, `*.{md}` and `*.{sql}`. */
  const corrected = {
    husky: { wc: paths.filter((file) => file.endsWith(".md")) },
    "lint-staged": { cat: paths.filter((file) => /\.(sql|\{sql\})$/.test(file)) },
  };

  test.each(fs.readdirSync(`${STORED}/20b34f3/init`).filter((name) => name !== "paths.json"))(
    "%s",
    (name) => {
      const { "taken.json": expected, ...settings } = filesIn(`20b34f3/init/${name}`);
      const repo = repository({ ...settings, ...samples }, NOT_SET_UP);
      const taken = {};
      for (const block of succeed(repo.tidyhook("list", ...paths)).stdout.split(/^(?=\S)/m))
        for (const [, tool] of block.matchAll(/^ +(\S+) +runs /gm))
          (taken[tool] ??= []).push(block.split("\n")[0]);
      expect(taken).toEqual({ ...JSON.parse(expected), ...corrected[name] });
      expect(fitsSchema(settings[".tidyhook.yml"])).toBe(true);
    },
  );
});

describe("an old snapshot", () => {
  /** The project after its first commit, with the snapshot where 20b34f3 left it. */
  function withSnapshot() {
    const repo = repository(filesIn("20b34f3/snapshot/project"));
    repo.write({ ".env": "MODE=test\n", "node_modules/pkg/index.js": "\n" });
    const key = [String(process.getuid()), repo.path(".git")]
      .map((part) => `${Buffer.byteLength(part)}:${part}`)
      .join("");
    const hash = createHash("sha256").update(key).digest("hex");
    const snapshot = `${repo.env.TMPDIR}/tidyhook-snapshot-${hash.slice(0, 16)}`;
    const fill = (text) => text.replaceAll("@ROOT@", repo.root).replaceAll("@SNAPSHOT@", snapshot);

    fs.mkdirSync(snapshot, { mode: 0o700 });
    for (const [name, entry] of Object.entries(readJson("20b34f3/snapshot/directory.json"))) {
      const file = `${snapshot}/${fill(name)}`;
      fs.mkdirSync(entry.directory ? file : path.dirname(file), { recursive: true });
      if ("link" in entry) fs.symlinkSync(fill(entry.link), file);
      if ("text" in entry) fs.writeFileSync(file, fill(entry.text));
      if ("base64" in entry) fs.writeFileSync(file, entry.base64, "base64");
    }
    return repo.write({ ".git/tidyhook/snapshots": fill(read("20b34f3/snapshot/snapshots")) });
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
