import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { repositoryWith } from "../support/repository.js";

const SEEDS = process.env.LONG === "1" ? [1, 2, 3, 4] : [1];
const numRuns = process.env.LONG === "1" ? 250 : 30;

/** The tool is given the .src files. Each line that the user writes has a name of its own. */
const FILES = ["given.src", "second.src", "partly.src", "edited.txt", "clean.txt", "untracked.txt"];
const GIVEN = ["given.src", "second.src"];
const TRACKED = FILES.filter((file) => file !== "untracked.txt");
const NAMED = [...GIVEN, "cue"];
const line = (name) => `${name} old\n`;
const namesIn = (text) => text.match(/^\S+/gm) ?? [];

/** What the tool does with git: the files that this stages, and those that it overwrites. */
const GIT = {
  none: { code: "true", isHarmless: true },
  add: { code: "git add edited.txt", stages: ["edited.txt"] },
  "add -A": { code: "git add -A", stages: FILES },
  rm: { code: "git rm -qf edited.txt", overwrites: ["edited.txt"] },
  "rewrite unchanged": { code: "sed -i s/absent/x/ *.src *.txt && git add -A", stages: FILES },
  "rm private": { code: "git rm -q private.key", isHarmless: true },
  chmod: {
    code: "chmod +x edited.txt private.key && git add edited.txt private.key",
    stages: ["edited.txt"],
  },
  binary: { code: `printf '\\0a\\r\\nb\\n' >new.bin && git add new.bin`, isHarmless: true },
  "worktree add": { code: 'git worktree add -q --detach "$RUN_DIR/added" side' },
  clone: { code: 'git clone -q -b side . "$RUN_DIR/clone"' },
  init: {
    code: 'mkdir "$RUN_DIR/new" && cd "$RUN_DIR/new" && git init -q && git config user.name Tool',
    isHarmless: true,
  },
  "read-tree": { code: "git read-tree side" },
  reset: { code: "git reset -q" },
  stash: { code: "git stash -q", overwrites: TRACKED },
  checkout: { code: "git checkout -q -- .", overwrites: TRACKED },
  commit: { code: "git commit -q --no-verify -m Tool" },
};

/** A signal goes to the process group of `git commit`, as from a terminal. */
const signal = (name) => `kill -s ${name} -- "-$(cat "$RUN_DIR/pid")"`;
const ENDINGS = {
  passes: "true",
  fails: 'touch "$RUN_DIR/failing"',
  "fails once": "exit 1",
  "fails half way": 'touch "$RUN_DIR/failing"; echo half >given.src',
  SIGKILL: `${signal("KILL")}; exit 1`,
  SIGINT: `${signal("INT")}; sleep 2; exit 1`,
};

/** "start" and "end" are within the tool's first call in the working tree. */
const MOMENTS = ["before", "start", "end", "in the snapshot", "formatting", "after", "before undo"];

const scenario = fc.record({
  kind: fc.constantFrom("fix", "fix", "lint", "run", "format"),
  onlyChangedLines: fc.boolean(),
  git: fc.oneof(fc.constant("none"), {
    weight: 4,
    arbitrary: fc.constantFrom(...Object.keys(GIT)),
  }),
  ending: fc.oneof(fc.constant("passes"), fc.constantFrom(...Object.keys(ENDINGS))),
  later: fc.oneof(
    { weight: 3, arbitrary: fc.constant("passes") },
    fc.constantFrom("fails once", "SIGKILL", "SIGINT"),
  ),
  saves: fc.array(
    fc.record({
      moment: fc.constantFrom(...MOMENTS),
      file: fc.constantFrom("given.src", ...FILES),
    }),
    { maxLength: 5, size: "max" },
  ),
  way: fc.constantFrom("plain", "-a", "PATH"),
  isLinked: fc.boolean(),
});

/** One script plays the editor, the tool, and the tools before and after it. */
function scriptOf({ kind, git, ending, later, saves }, root) {
  const editor = saves.map(
    ({ moment, file }, i) => `if [ "$1" = "${moment}" ] && first saved-${i}; then
      printf '${line(`saved-${i}`)}' >>"${root}/${file}"; fi`,
  );
  const work = {
    fix: 'for file; do sed -i s/old/fresh/ "$file"; done',
    format: "sed s/old/fresh/",
  };
  return `
    first() { mkdir "$RUN_DIR/$1" 2>/dev/null; }
    save() { :; ${editor.join("\n")}
    }
    work() { ${work[kind] ?? ":"}; }
    role=$1; shift
    case $role in
      before) save before ;;
      formatting) save formatting; cat ;;
      after) save after; ${ENDINGS[later]} ;;
      editor) save "before undo" ;;
      tool)
        if [ "$PWD" != "${root}" ]; then save "in the snapshot"; work "$@"
        elif first called; then
          save start; (${GIT[git].code}) </dev/null >&2; work "$@"; save end; ${ENDINGS[ending]}
        else work "$@"; fi
        [ ! -e "$RUN_DIR/failing" ] ;;
    esac`;
}

function toolsOf({ kind, onlyChangedLines }) {
  const play = (role) => ["sh", "-c", `. "$RUN_DIR/script"`, "sh", role];
  const lines = onlyChangedLines && ["fix", "format"].includes(kind) && "changed";
  return {
    before: { fix: play("before"), include: "cue", "in-place": true },
    tool: {
      [kind]: play("tool"),
      include: "*.src",
      "in-place": true,
      ...(lines && { "format-lines": lines }),
    },
    formatting: { format: play("formatting"), include: "cue" },
    after: { run: play("after"), include: "cue", "in-place": true },
  };
}

function modelRepository() {
  const model = repositoryWith(
    { whitespace: true },
    { cue: "", "private.key": "", ".gitattributes": "* text=auto\n" },
  );
  model.git("config", "tidyhook.verify", "false");
  model.git("switch", "-qc", "side");
  model.seed({ "given.src": line("foreign"), "foreign.txt": line("foreign") });
  model.git("switch", "-q", "main");
  return model.seed(Object.fromEntries(TRACKED.map((file) => [file, line(`head-${file}`)])));
}

/** Stages a line in each .src file, and leaves unstaged lines in three files. */
function build(runDir, model, example) {
  const main = runDir.at("main");
  fs.cpSync(model.root, main.root, { recursive: true });
  if (example.isLinked) main.git("worktree", "add", "-q", "../linked");
  const repo = example.isLinked ? runDir.at("linked") : main;
  runDir.write({ script: scriptOf(example, repo.root) });
  repo.seed({ ".tidyhook.yml": JSON.stringify({ tools: toolsOf(example) }) });
  fs.chmodSync(repo.path("private.key"), 0o600);
  const append = (kind, files) =>
    files.forEach((file) => fs.appendFileSync(repo.path(file), line(`${kind}-${file}`)));
  append("staged", [...NAMED, "partly.src"]);
  repo.git("add", "-u");
  append("unstaged", ["partly.src", "edited.txt", "untracked.txt"]);
  return repo;
}

const filesUnder = (directory) =>
  (fs.existsSync(directory) ? fs.readdirSync(directory, { recursive: true }) : [])
    .map((name) => path.join(directory, name))
    .filter((file) => fs.statSync(file).isFile());

/** Each line of a commit's files, as "file:name". */
const linesOfCommit = (repo, commit) =>
  namesIn(repo.git("grep", "-I", "", commit, "--", ":!.tidyhook.yml", ":!.gitattributes")).map(
    (found) => found.slice(commit.length + 1),
  );

/** The lines that git alone would commit. `written` has those of the working tree. */
const takenBy = (way, written) =>
  written.filter(({ file, name }) => {
    if (way === "-a") return file !== "untracked.txt";
    if (way === "PATH") return NAMED.includes(file) || name.startsWith("head");
    return !name.startsWith("unstaged");
  });

/** The first accepted limit: a save during a fixer that succeeds is taken for the fixer's work. */
const isTakenForFix = ({ kind, ending, way }, { moment, file }) =>
  kind === "fix" &&
  ending === "passes" &&
  ["start", "end"].includes(moment) &&
  (GIVEN.includes(file) || (way === "-a" && file === "partly.src"));

/** The second: nothing can keep a save that the tool overwrites within the same call. */
const isOverwrittenByTool = ({ git, ending }, { moment, file }) =>
  (moment === "start" && GIT[git].overwrites?.includes(file)) ||
  (["start", "end"].includes(moment) && ending === "fails half way" && file === "given.src");

/** A save that the tool then passes to `git add` cannot be told from the tool's own change. */
const isStagedByTool = ({ git }, { moment, file }) =>
  moment === "start" && GIT[git].stages?.includes(file);

/** Returns whether the commit was made. */
async function checkRun(runDir, model, example) {
  const { kind, git, ending, later, way } = example;
  const repo = build(runDir, model, example);
  const [start, gitDir] = repo.git("rev-parse", "HEAD", "--absolute-git-dir").split("\n");
  const config = runDir.disk("main/.git/config");
  const written = [...FILES, "cue"].flatMap((file) =>
    namesIn(repo.disk(file)).map((name) => ({ file, name })),
  );
  const saves = example.saves.map((save, i) => ({ ...save, name: `saved-${i}` }));
  const idOf = ({ file, name }) => `${file}:${name}`;

  const args = { plain: [], "-a": ["-a"], PATH: NAMED }[way];
  const commit = 'echo $$ >"$RUN_DIR/pid"; exec git commit -q -m Change "$@"';
  const { status, output } = await repo.start(["sh", "-c", commit, "sh", ...args]).ended;
  // As git tells the user to, after it was killed.
  if (status === null) fs.rmSync(`${gitDir}/index.lock`, { force: true });

  const commits = namesIn(repo.git("rev-list", `${start}..HEAD`));
  const committed = [start, ...commits].map((each) => linesOfCommit(repo, each));

  function expectNothingLost(said) {
    const key = fs.statSync(repo.path("private.key"), { throwIfNoEntry: false });
    expect((key?.mode ?? 0) & 0o066, `others' access to the private file\n${said}`).toBe(0);
    const copies = [
      ...[...FILES, "cue"].map((file) => repo.path(file)),
      ...filesUnder(`${gitDir}/tidyhook/undo`),
    ];
    const kept = [
      ...copies.filter(fs.existsSync).flatMap((file) => namesIn(fs.readFileSync(file, "utf8"))),
      ...committed.flat().map((id) => id.split(":")[1]),
    ];
    const made = saves.filter(
      (save) => runDir.exists(save.name) && !isOverwrittenByTool(example, save),
    );
    const lost = [...written, ...made].filter(({ name }) => !kept.includes(name));
    expect(lost, said).toEqual([]);
    expect(runDir.disk("main/.git/config"), said).toBe(config);
    expect(said).not.toMatch(/^\s+at .*:\d+:\d+\)?$/m);
  }
  expectNothingLost(output);

  const taken = takenBy(way, written);
  const allowed = [
    ...taken,
    // The tool's own commit takes all that is staged.
    ...(git === "commit" ? takenBy("plain", written) : []),
    ...saves.filter((each) => isTakenForFix(example, each) || isStagedByTool(example, each)),
  ].map(idOf);
  expect(
    committed.flat().filter((id) => !allowed.includes(id)),
    output,
  ).toEqual([]);

  const isUndisturbed = GIT[git].isHarmless && ending === "passes" && later === "passes";
  // A `format` command is a filter: what it stages is not taken as its work, and stops the commit.
  const isStopped = kind === "format" && ["rm private", "binary"].includes(git);
  if (isUndisturbed && saves.length === 0) expect(status, output).toBe(isStopped ? 1 : 0);
  if (status === 0) {
    const wanted = taken.filter(({ file }) => git !== "rm" || file !== "edited.txt").map(idOf);
    expect(committed[1], output).toEqual(expect.arrayContaining(wanted));
    if (git === "binary" && runDir.exists("called"))
      expect(repo.committed("new.bin"), output).toBe("\0a\r\nb\n");
    // A file that was saved meanwhile is not skipped.
    if (["fix", "format"].includes(kind) && GIT[git].isHarmless)
      expect(repo.committed("given.src"), output).toContain("staged-given.src fresh");
  }

  repo.run(["sh", runDir.path("script"), "editor"]);
  expectNothingLost(output + repo.tidyhook("undo").output);
  return status === 0;
}

test.each(SEEDS)(
  "in-place tools lose no text, and commit none that was not staged (seed %d)",
  { timeout: 1_800_000 },
  async (seed) => {
    const model = modelRepository();
    const count = { runs: 0, calls: 0, commits: 0 };
    const property = fc.asyncProperty(scenario, async (example) => {
      const directory = model.at(`../${++count.runs}`);
      const runDir = directory.with({ RUN_DIR: directory.root });
      if (await checkRun(runDir, model, example)) count.commits++;
      if (runDir.exists("called")) count.calls++;
    });
    await fc.assert(property, { seed, numRuns });
    expect(count.calls).toBeGreaterThan(numRuns / 2);
    expect(count.commits).toBeGreaterThan(numRuns / 10);
    if (process.env.LONG === "1")
      console.log(`in place, seed ${seed}: ${count.runs} runs, ${count.commits} committed`);
  },
);
