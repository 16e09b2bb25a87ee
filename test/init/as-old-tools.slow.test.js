// The real lint-staged, nano-staged and lefthook judge their translations, on seeded configs.
import fs from "node:fs";
import { expect, test } from "vitest";
import { PROJECT, repository } from "../support/repository.js";

const BIN = `${PROJECT}/test/packages/node_modules/.bin`;
const FILES = [
  ...["a.js", "b.ts", "a.test.js", ".hidden.js", "with space.js", "[id].js", "README.md", "data"],
  ...["src/a.js", "src/b.ts", "src/data", "src/deep/c.js", "src/deep/d.md", "lib/src/e.js"],
  ...["web/f.js", "web/src/g.ts", "web/src/deep/h.js", "three.js/i.md"],
];
const GLOBS = [
  ...["*", "*.js", "*.{js,ts}", "**/*.md", "src/*", "src/*.js", "src/**", "src/**/*.js", "data"],
  ...["{src,web}/**/*.ts", "web/*", "?.ts", "[ab].*", "**/deep/*", "*.test.*"],
];
const MICROMATCH = ["*.{ts}", "!*.js", "!(*.test).js", "*.(md|ts)", "./src/*.ts", "!src/*"];

/** Records a line for each file of a call. `fix` appends to the files, and `check` refuses BAD. */
const RECORD = `name=$1 kind=$2; shift 2
echo "$name in $(git rev-parse --show-prefix)" >>"$HOME/calls"
for file; do
  file=\${file#"$PWD/"}
  echo "$name \${file#./}" >>"$HOME/calls"
  if [ "$kind" = fix ]; then echo "$name" >>"$file"; elif grep -q BAD "$file"; then exit 1; fi
done`;

function random(seed) {
  let state = seed * 7919;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  return { below, pick: (items) => items[below(items.length)] };
}

/** Commits the same files under the old hook, and under its translation. */
function compare(settings, oldHook, bad) {
  const [before, after] = [true, false].map((isOld) => {
    const start = Object.fromEntries(FILES.map((file) => [file, "old\n"]));
    const repo = repository({ ...start, ...settings }, { install: false });
    repo.standIn("record", RECORD);
    if (isOld)
      repo.write({ ".git/hooks/pre-commit": `#!/bin/sh\nunset GIT_INDEX_FILE\n${oldHook}\n` });
    else {
      expect(repo.tidyhook("init").output).not.toContain("eft out");
      repo.git("commit", "-qnm", "Switch");
    }
    repo.stage(Object.fromEntries(FILES.map((file) => [file, file === bad ? "BAD\n" : "new\n"])));
    if (repo.tryCommit().status !== 0) return "refused";
    const calls = fs.readFileSync(`${repo.env.HOME}/calls`, { encoding: "utf8", flag: "a+" });
    return {
      // A check runs again if a later fixer changes its files. The commit shows each call of a fixer.
      calls: [...new Set(calls.split("\n"))].sort(),
      committed: repo.git("grep", "", "HEAD", "--", ...FILES.map((file) => `:(literal)${file}`)),
    };
  });
  expect(after, JSON.stringify(settings)).toEqual(before);
}

test.each([1, 2, 3, 4, 5, 6])("as lint-staged does, with seed %i", (seed) => {
  const { below, pick } = random(seed);
  let count = 0;
  const commands = () =>
    Array.from({ length: 1 + below(2) }, () => `record c${count++} ${pick(["fix", "check"])}`);
  const config = (size) =>
    JSON.stringify(
      Object.fromEntries(
        Array.from({ length: size }, () => [pick([...GLOBS, ...MICROMATCH]), commands()]),
      ),
    );
  const call = "lint-staged --concurrent false";
  const settings = {
    ...(seed % 3 !== 0 && { ".lintstagedrc.json": config(5) }),
    ...(seed % 3 !== 1 && { "web/.lintstagedrc.json": config(3) }),
    ".husky/pre-commit": `record first check\n${seed === 6 ? "cd web && " : ""}${call}\nrecord last check\n`,
  };
  compare(
    settings,
    `PATH=$PATH:${BIN} sh -e .husky/pre-commit`,
    seed === 4 ? "src/a.js" : undefined,
  );
});

test.each([1, 2, 3, 4, 5, 6])("as lefthook does, with seed %i", (seed) => {
  const { below, pick } = random(seed);
  const sometimes = (options) => (below(3) === 0 ? options : {});
  const job = (name) => {
    const kind = pick(["fix", "check"]);
    return {
      run: `record ${name} ${kind} ${below(4) > 0 ? "{staged_files}" : ""}`,
      glob: [pick(GLOBS), pick(GLOBS)].slice(below(2)),
      stage_fixed: kind === "fix",
      ...sometimes({ exclude: [pick(GLOBS.slice(1))] }),
      ...sometimes({ root: "web/" }),
    };
  };
  const group = { glob: pick(GLOBS), exclude: ["*.md"], group: { jobs: [job("g1"), job("g2")] } };
  const config = {
    ...(seed % 3 === 0 && { glob_matcher: "doublestar" }),
    "pre-commit": {
      ...(seed % 2 === 0 && { exclude: ["lib/*"] }),
      jobs: [job("j1"), group, job("j2")],
      commands: { c10: job("c10"), c9: job("c9"), z: { ...job("z"), priority: 1 } },
    },
  };
  const oldHook = `${BIN}/lefthook run pre-commit --no-auto-install`;
  compare({ "lefthook.yml": JSON.stringify(config) }, oldHook, seed === 4 ? "src/a.js" : undefined);
});

test.each([1, 2, 3])("as nano-staged does, with seed %i", (seed) => {
  const { pick } = random(seed);
  // It runs the commands of all globs side by side, so only one may change files.
  const config = Object.fromEntries(
    [0, 1, 2, 3, 4].map((i) => [
      pick(GLOBS),
      [`record a${i} ${i ? "check" : "fix"}`, `record b${i} check`],
    ]),
  );
  const script = `export default { ...${JSON.stringify(config)},
    "*.ts": ({ filenames }) => filenames.filter((name) => name.includes("/src/")).map((name) => "record each check " + name),
    "*.md": ({ filenames }) => "record all check " + filenames.join(" ") };`;
  const settings = {
    "nano-staged.mjs": script,
    ".husky/pre-commit": `${seed === 2 ? "cd web && " : ""}nano-staged\n`,
  };
  compare(
    settings,
    `PATH=$PATH:${BIN} sh -e .husky/pre-commit`,
    seed === 3 ? "src/b.ts" : undefined,
  );
});

test("as lefthook does, with variables in `env` and names in another case", () => {
  const env = { A: "$HOME/it's", B: "${LANG}x `a` \\ $NONE", C: "~ 'c'" };
  const jobs = [
    { run: 'printenv A B C | sed "s,$HOME,home," >>"$HOME/calls"', env },
    { run: "record case check {staged_files}", glob: "{readme.md,*.TS}", env },
  ];
  const oldHook = `${BIN}/lefthook run pre-commit --no-auto-install`;
  compare({ "lefthook.yml": JSON.stringify({ "pre-commit": { jobs } }) }, oldHook);
});
