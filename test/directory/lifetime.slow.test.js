// The snapshot lasts between runs, and must be right whatever has happened to it meanwhile.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { repositoryWith, shell, succeed, TIDYHOOK, until } from "../support/repository.js";
import { sabotage } from "../support/sabotage.js";

const LIST = 'find . -name .git -prune -o -type f -print | LC_ALL=C sort | xargs grep -H ""';
const TOOLS = { x: { run: shell(`${LIST} >"$HOME/seen$N"; eval "$AFTER"`) } };
const FILES = { ".gitignore": "*.gen\n", "d/a": "a\n", b: "b\n" };

/** Runs the hook, and expects its tool to have seen the index and the ignored files. */
function expectFaithful(repo, AFTER = "") {
  succeed(repo.with({ AFTER }).tidyhook("pre-commit"));
  const copy = repo.at("../expected");
  repo.git("checkout-index", "--all", `--prefix=${copy.root}/`);
  const ignored = repo.git("ls-files", "-oi", "--exclude-standard").split("\n").filter(Boolean);
  // A staged file wins over a directory of the same name on disk.
  const staged = repo.git("ls-files").split("\n");
  for (const name of ignored.filter((name) => !staged.includes(name.split("/")[0])))
    copy.write({ [name]: repo.disk(name) });
  expect(repo.disk("../home/seen")).toBe(copy.run(["sh", "-c", LIST]).stdout);
  fs.rmSync(copy.root, { recursive: true });
}

const name = fc.constantFrom("b", "c", "d", "d/a", "d/e.gen", "f.gen", "g/h");
const step = fc.record({
  action: fc.constantFrom("stage", "stage", "write", "remove", "switch"),
  name,
  branch: fc.constantFrom("main", "topic"),
  after: fc.constantFrom(
    "",
    "echo x >>b",
    "rm -rf d",
    "echo x >stray",
    'rm -rf d; ln -s "$TIDYHOOK_ROOT/d" d',
    "git rm -rqf .",
    "rm -rf .git",
  ),
});

test(
  "after any edits, branch switches and misbehaving tools, it shows what is staged",
  { timeout: 1_800_000 },
  () => {
    const property = fc.property(fc.array(step, { minLength: 5, maxLength: 8 }), (steps) => {
      const repo = repositoryWith(TOOLS, FILES);
      repo.git("branch", "topic");
      for (const [i, { action, name, branch, after }] of steps.entries()) {
        if (action === "switch") {
          repo.git("add", "--all");
          repo.commit("--no-verify", "--allow-empty");
          repo.git("checkout", "-qf", branch);
        } else {
          const [first] = name.split("/");
          if (repo.exists(first) && fs.statSync(repo.path(first)).isFile())
            fs.rmSync(repo.path(first));
          fs.rmSync(repo.path(name), { recursive: true, force: true });
          if (action === "remove") repo.git("add", "--update");
          else repo[action]({ [name]: `${i}\n` });
        }
        const onDisk = () => repo.run(["sh", "-c", LIST]).stdout;
        const before = onDisk();
        expectFaithful(repo, after);
        expect(onDisk()).toBe(before);
      }
    });
    fc.assert(property, {
      seed: 1,
      endOnFailure: true,
      numRuns: process.env.LONG === "1" ? 100 : 6,
    });
  },
);

/** Builds each source, and fails if any output says so. The output of a deleted source must not count. */
const BUILD = `mkdir -p dist && for f in src/* lib/*; do [ ! -f "$f" ] || cp "$f" dist/; done
  grep -r "" dist | LC_ALL=C sort >"$SEEN"; ! grep -rq fails dist`;
const source = fc.constantFrom("src/a", "src/b", "lib/c");
const change = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.tuple(fc.constant("stage"), source, fc.constantFrom("passes\n", "fails\n")),
  },
  { weight: 2, arbitrary: fc.tuple(fc.constant("delete"), source) },
  fc.tuple(
    fc.constant("attributes"),
    fc.constantFrom("", "src/* filter=rot\n", "src/* eol=crlf\n"),
  ),
  {
    weight: 4,
    arbitrary: fc.tuple(
      fc.constant("git"),
      fc.constantFrom(
        "clean -qfdx",
        "config filter.rot.smudge rev",
        "config filter.rot.smudge cat",
        "config core.autocrlf true",
        "config core.autocrlf false",
        "sparse-checkout set src",
        "sparse-checkout disable",
      ),
    ),
  },
);

test(
  "after builds, deletions and changes to git's settings, the verdict is that of a fresh checkout",
  { timeout: 1_800_000 },
  () => {
    const property = fc.property(fc.array(change, { minLength: 6, maxLength: 9 }), (changes) => {
      const files = { ".gitignore": "dist\n", "src/a": "passes\n", "lib/c": "passes\n" };
      const repo = repositoryWith({ x: { run: shell(BUILD) } }, files).with({ SEEN: "/dev/null" });
      for (const [action, what, text] of changes) {
        if (action === "git") repo.git(...what.split(" "));
        else if (action === "delete") repo.git("rm", "-qf", "--sparse", "--ignore-unmatch", what);
        else if (action === "attributes") repo.stage({ ".gitattributes": what });
        else repo.write({ [what]: text }).git("add", "--sparse", what);

        const fresh = repo.at("../fresh");
        const git = fresh.with({
          GIT_DIR: repo.path(".git"),
          GIT_WORK_TREE: fresh.root,
          GIT_INDEX_FILE: repo.path("../index"),
        });
        git.git("read-tree", "--reset", "-u", repo.git("write-tree").trim());
        const expected = fresh.with({ SEEN: repo.path("../expected") }).run(["sh", "-c", BUILD]);
        const { status } = repo.with({ SEEN: repo.path("../seen") }).tidyhook("pre-commit");
        expect({ status, onDisk: repo.disk("../seen") }).toEqual({
          status: expected.status,
          onDisk: repo.disk("../expected"),
        });
        for (const name of ["../fresh", "../index"])
          fs.rmSync(repo.path(name), { recursive: true });
      }
    });
    fc.assert(property, {
      seed: 1,
      endOnFailure: true,
      numRuns: process.env.LONG === "1" ? 100 : 6,
    });
  },
);

test.each(["state/index", "state/manifest.json", "state/files", "owner"])(
  "it is repaired when %s is damaged or gone",
  (part) => {
    const repo = repositoryWith(TOOLS, FILES).write({ "f.gen": "f\n" });
    for (const damage of [(file) => fs.writeFileSync(file, "damaged"), () => undefined]) {
      expectFaithful(repo);
      const file = `${repo.snapshots()[0]}/${part}`;
      fs.rmSync(file, { recursive: true });
      damage(file);
    }
    expectFaithful(repo);
  },
);

test(
  "after kill -9 at any step of a refresh, the next run is right",
  { timeout: 900_000 },
  async () => {
    const repo = repositoryWith(TOOLS, FILES);
    const struck = [];
    for (let step = 1; ; step += process.env.LONG === "1" ? 1 : 3) {
      expectFaithful(repo);
      repo.stage({ b: `${step}\n` }).write({ "f.gen": `${step}\n` });
      fs.rmSync(repo.path("../home/struck"), { force: true });
      const env = sabotage({ STRIKE_IN: "snapshot", STRIKE_AT: String(step) });
      await repo.with(env).start([process.execPath, TIDYHOOK, "pre-commit"]).ended;
      if (!repo.exists("../home/struck")) break;
      struck.push(repo.disk("../home/struck"));
    }
    expect(struck.join("\n")).toMatch(/during git[^]*\.git\/index|f\.gen|manifest/);
    if (process.env.LONG === "1") console.log(`snapshot: ${struck.length} strikes`);
  },
);

test("a second run at the same time gets a snapshot of its own", async () => {
  const repo = repositoryWith(TOOLS, FILES);
  const AFTER = 'touch "$HOME/in"; until [ -e "$HOME/go" ]; do sleep 0.05; done; grep -qx b b';
  const first = repo
    .with({ AFTER, N: "1" })
    .start([process.execPath, TIDYHOOK, "check", "--staged"]);
  await until(() => repo.exists("../home/in"));
  expectFaithful(repo.stage({ b: "second\n" }));
  repo.write({ "../home/go": "" });
  expect({ status: (await first.ended).status, tempFiles: repo.tempFiles() }).toEqual({
    status: 0,
    tempFiles: [],
  });
});

test("only the user can read it, and it goes with uninstall or with its repository", () => {
  const repo = repositoryWith(TOOLS, FILES);
  const copy = repo.at("../copy");
  fs.cpSync(repo.root, copy.root, { recursive: true });
  for (const each of [repo, copy]) expectFaithful(each);
  expect(repo.snapshots().map((home) => fs.statSync(home).mode & 0o777)).toEqual([0o700, 0o700]);
  fs.rmSync(copy.root, { recursive: true });
  expectFaithful(repo);
  expect(repo.snapshots()).toHaveLength(1);
  succeed(repo.with({ TMPDIR: repo.path("../home") }).tidyhook("uninstall"));
  expect(repo.snapshots()).toEqual([]);
});

test("clearing an old copy does not follow a link that a tool has left, to the real file", () => {
  const link = 'rm -r out && ln -s "$TIDYHOOK_ROOT/out" out';
  const repo = repositoryWith({ link: { run: shell(`[ ! -e a ] || { ${link}; }`) } });
  repo.write({ ".git/info/exclude": "out\n", "out/mine": "mine\n" }).stage({ a: "" }).commit();
  repo.write({ ".git/info/exclude": "" }).git("rm", "-q", "a");
  repo.commit();
  expect(repo.disk("out/mine")).toBe("mine\n");
});
