// What init makes of the hooks of the JavaScript world, in process.
import { expect, test } from "vitest";
import { includeMatcher } from "../../lib/config/globs.ts";
import { assembleTools } from "../../lib/init/assemble.ts";
import { fromJsHooks } from "../../lib/init/from/js-hooks.ts";
import { matchFiles } from "../packages/node_modules/lint-staged/lib/matchFiles.js";
import { globToRegex } from "../packages/node_modules/nano-staged/lib/glob-to-regex.js";

/** `files` has texts, or the data of config files. */
async function translate(files) {
  const paths = Object.keys(files);
  const read = async (path) => (typeof files[path] === "string" ? files[path] : "");
  const readData = async (path) => (typeof files[path] === "object" ? files[path] : undefined);
  const has = (path) => path in files;
  const place = { root: "/nowhere", env: { PATH: "" }, prefix: "" };
  const projectFiles = { ...place, paths, allPaths: paths, has, read, readData };
  const hookFiles = paths.filter((path) => path.startsWith(".husky/"));
  const key = files["package.json"]?.husky && "husky";
  const husky = { name: "husky", files: hookFiles, hookFiles, key, scripts: [] };
  const { tasks, translations } = await fromJsHooks(projectFiles, readData, [husky]);
  return {
    tasks,
    lines: tasks.map(({ words }) => words.join(" ")),
    leftOut: translations.flatMap(({ untranslated }) => untranslated).join("\n"),
    notes: translations.flatMap(({ notes }) => notes).join("\n"),
    tools: async () => Object.fromEntries((await assembleTools(projectFiles, tasks)).get("")),
  };
}

const STAGED = { ".lintstagedrc.json": { "*.js": "check" } };
const fromHook = (script, files) => translate({ ".husky/pre-commit": script, ...STAGED, ...files });
const fromJobs = (jobs, more, files) =>
  translate({ "lefthook.yml": { "pre-commit": { jobs, ...more } }, ...files });

const NAMES = [
  ...["Gemfile", "Gemfile.lock", "a.rb", "a.js", "a.json", "a.ts", "a.test.js", ".a.js", "ts"],
  ...["b.md", "ab.md", "(a).js"],
].flatMap((name) => ["", "src/", "src/deep/", "lib/src/"].map((directory) => directory + name));

function taken({ include, options = {}, cwd }) {
  const matches = (key, name) => (options[key] ?? []).map((each) => new RegExp(each).test(name));
  return NAMES.filter(includeMatcher(include, cwd)).filter(
    (name) =>
      !matches("include-regex", name).includes(false) &&
      !matches("exclude-regex", name).includes(true),
  );
}

test.each([
  ["Gemfile|*.{rb,rake}", ["Gemfile", "*.{rb,rake}"]],
  ["*.js|ts", ["*.js", "ts"]],
  ["src/*.js|*.ts", ["src/*.js", "/*.ts"]],
  ["!*.js|*.ts", ["!*.js", "!*.ts"]],
  ["Gemfile|*.@(js|ts)", ["Gemfile", "*.@(js|ts)"]],
  ["*.{js, json}", ["*.js"]],
  ["*.{js ,ts,md}", ["*.{ts,md}"]],
])("%j takes the files that lint-staged's matcher takes", async (glob, include) => {
  const { tasks, notes } = await translate({ ".lintstagedrc.json": { [glob]: "check" } });
  expect(taken(tasks[0])).toEqual(
    NAMES.filter((filepath) => matchFiles([{ filepath }], glob).length > 0),
  );
  expect(tasks[0].include).toEqual(include);
  expect(notes.includes("because of the space")).toBe(glob.includes(" "));
});

test.each([
  ...["*", "*.js", "*.{js,ts}", "Gemfile", "Gemfile*", "{Gemfile,*.rb}", "a*.js", "?.md", "[ab].*"],
  ...["src/*", "src/**", "**/*.js", "src/**/*.{js,ts}", "{src,lib}/**/*.md", "{src/**,b.md}"],
  ...[
    "*.@(js|ts)",
    "!(*.test).js",
    "!(a)*",
    "+(a|b).md",
    "*.(js|ts)",
    "a.js|*.ts",
    "(a).js",
    "[!a].*",
  ],
])("%j takes the files that nano-staged's matcher takes", async (glob) => {
  const { tasks } = await translate({ ".nano-staged.json": { [glob]: "check" } });
  const { regex } = globToRegex(glob, { extended: true, globstar: glob.includes("/") });
  expect(taken(tasks[0])).toEqual(NAMES.filter((name) => regex.test(name)));
});

test.each([
  ["npx nano-staged", {}, ["key {files}"]],
  ["./node_modules/.bin/nano-staged --quiet", { ".nanostagedrc": { "*": "rc" } }, ["rc {files}"]],
  ["npx nano-staged -c own.json", { "own.json": { "*": "own" } }, ["own {files}"]],
])("nano-staged's config for %j, and not lint-staged's", async (hook, files, expected) => {
  const manifest = { "package.json": { "nano-staged": { "*": "key" } } };
  const { lines, leftOut } = await fromHook(hook, { ...manifest, ...files });
  expect(lines).toEqual(expected);
  expect(leftOut).toMatch(/^lint-staged's config: .*no hook calls lint-staged[^\n]*$/);
});

test.each([
  ["*.js", [], ["*.js"]],
  ["*.r", [], ["*.{r,R}"]],
  ["*.{R,c}", [], ["*.{R,r,c}"]],
  ["*.{sql,md}", ["db/OLD.SQL"], ["*.{sql,SQL,md}"]],
  ["docs/*.md", ["Docs/a.md"], ["{docs,Docs}/**/*.md"]],
  ["{package.json,*.md}", [], ["/package.json", "*.md"]],
])("lefthook's %j, in a project with %j", async (glob, paths, include) => {
  const files = Object.fromEntries(paths.map((path) => [path, ""]));
  const { tasks, notes } = await fromJobs([{ run: "check", glob }], {}, files);
  expect(tasks).toMatchObject([{ include, options: undefined }]);
  expect(notes).toContain("ignore case");
});

test.each([
  ["packages/pdf/**/*.ts", true, false],
  ["*.pdf.ts", true, false],
  ["!*.png", true, false],
  ["*.{png,svg}", true, true],
  ["*.@(png|JPG)", false, true],
  ["{*.gif,a/*.ico}", false, true],
])("whether %j is for binary files", async (glob, isKept, isNamed) => {
  const { tasks, leftOut } = await translate({ ".lintstagedrc.json": { [glob]: "check" } });
  expect({ isKept: tasks.length > 0, isNamed: leftOut.includes("binary") }).toEqual({
    isKept,
    isNamed,
  });
});

test("a second prettier keeps the --ignore-unknown of any of its tasks", async () => {
  const { tools } = await translate({
    ".lintstagedrc.json": {
      "*.ts": "prettier --write --no-semi",
      "*.js": "prettier --write",
      "!(*.js)": "prettier -w --ignore-unknown",
    },
  });
  expect(JSON.stringify(await tools())).toContain('"--write","--ignore-unknown","{files}"');
});

test.each([
  ["npx lint-staged || true", { "check {files}": "warn" }],
  ["(npx lint-staged && a) || :\nb", { "check {files}": "warn", a: "warn", b: undefined }],
  ["a\nnpx lint-staged || exit 0", { a: undefined, "check {files}": "warn" }],
  ["npm run staged", { "check {files}": "warn" }],
  ['a || echo "look at this"', { a: "warn" }],
  ["a && exit 1 || true", { "sh -ec a && exit 1 || true": undefined }],
  ["[ -f x ] && a || true", { "sh -c [ -f x ] && a || true": undefined }],
  ["a; b || true", { "sh -c a; b || true": undefined }],
])("`on-fail` for the hook %j", async (hook, expected) => {
  const manifest = { scripts: { staged: "lint-staged || true" } };
  const { tasks, lines } = await fromHook(hook, { "package.json": manifest });
  expect(tasks.map(({ options }, i) => [lines[i], options?.["on-fail"]])).toEqual(
    Object.entries(expected),
  );
});

const CHECK = ["check", "{files}"];
const inShell = (code) => ["sh", "-c", code, "sh", "{files}"];

test.each([
  [`A="b c" D='$e' npx lint-staged`, CHECK, { A: "b c", D: "$e" }],
  ['npx cross-env A="b c" lint-staged', CHECK, { A: "b c" }],
  ['export A="b c"\nB=1 npm run staged', CHECK, { A: "b c", B: "1", C: "2" }],
  ["export A=1 && npx lint-staged", CHECK, { A: "1" }],
  [
    'A=1 PATH="$PATH:bin" npx lint-staged',
    inShell('export PATH="$PATH:bin"; check "$@"'),
    { A: "1" },
  ],
  ["direnv exec . npx lint-staged", inShell('direnv exec "$TIDYHOOK_ROOT" check "$@"'), undefined],
])("the variables of the hook %j", async (hook, words, env) => {
  const manifest = { scripts: { staged: "C=2 lint-staged" } };
  const { tasks, leftOut } = await fromHook(hook, { "package.json": manifest });
  expect(tasks.map((task) => [task.words, task.env])).toEqual([[words, env]]);
  expect(leftOut).toBe("");
});

test.each(['A="b c"\nuse $A', 'export A="$(date)"\nuse', 'export A="$1"\nuse'])(
  "the hook %j stays in one piece",
  async (hook) => {
    expect((await translate({ ".husky/pre-push": hook })).lines).toEqual([`sh -ec ${hook}`]);
  },
);

test.each([
  [{ run: "a || true" }, { words: ["a"], options: { "on-fail": "warn" } }],
  [
    { run: "direnv exec . a", root: "web/" },
    { words: ["sh", "-c", 'direnv exec "$TIDYHOOK_ROOT/web" a'] },
  ],
  [{ run: "./with-direnv.sh" }, { inPlace: expect.stringContaining("direnv") }],
])("lefthook's job %j", async (job, task) => {
  const { tasks } = await fromJobs([job], {}, { "with-direnv.sh": "direnv exec . a" });
  expect(tasks).toMatchObject([task]);
});

test.each([
  [false, false, "a b c d e"],
  [true, false, "a |b c |d |e"],
  [false, true, "a b |c d e"],
])(
  "what lefthook starts without waiting, with `parallel` %j for the hook and %j for a group",
  async (parallel, inGroup, order) => {
    const group = { parallel: inGroup, jobs: [{ run: "b" }, { run: "c" }] };
    const jobs = [{ run: "x", skip: true }, { run: "a" }, { group }, { run: "d" }, { run: "e" }];
    const { tasks } = await fromJobs(jobs, { parallel });
    expect(tasks.map(({ words, isParallel }) => (isParallel ? "|" : "") + words).join(" ")).toBe(
      order,
    );
  },
);

test.each([
  ["node dist/check.js", "the commit-msg hook needs what it builds in dist/"],
  ["node scripts/check.js", "the commit-msg hook needs what it builds in dist/"],
  ["node_modules/.bin/commitlint", undefined],
])("a build before the commit-msg hook %j", async (line, reason) => {
  const { tasks, notes } = await translate({
    ".gitignore": "node_modules\n/dist/\n",
    "scripts/check.js": 'require("../dist/rules.js");',
    ".husky/pre-commit": "npm run build\nnpm test",
    ".husky/commit-msg": line,
  });
  expect(tasks.map(({ inPlace }) => inPlace)).toEqual([reason, undefined, undefined]);
  expect(notes.includes("builds in a copy")).toBe(!reason);
});

const OLD_KEY = { husky: { hooks: { "pre-commit": "old && lint-staged" } } };
const NEW_HOOK = { ".husky/pre-commit": "new" };
const LEFTHOOK = { "lefthook.yml": { "pre-commit": { jobs: [{ run: "job" }] } } };
const using = (devDependencies, more) => ({ "package.json": { devDependencies, ...more } });

test.each([
  [{ ...using({ husky: "^9.1.7" }, OLD_KEY), ...STAGED }, [], /no hook calls.*husky 9 ignores/s],
  [
    { ...using({ husky: "~5" }), ".huskyrc": OLD_KEY.husky, ...NEW_HOOK },
    ["new"],
    /husky 5 ignores/,
  ],
  [
    { ...using({ husky: "4.3.8" }, OLD_KEY), ...NEW_HOOK, ...STAGED },
    ["old", "check {files}"],
    /husky 4 reads no/,
  ],
  [{ ...using({}, OLD_KEY), ...STAGED }, ["old", "check {files}"], /^$/],
  [{ ".husky/pre-commit": "# npx lint-staged\n", ...STAGED }, [], /commented out/],
  [{ ".husky/pre-commit": "a\nexit 0\nnpx lint-staged\n", ...STAGED }, ["a"], /after `exit`/],
  [{ ".husky/pre-commit": "npx tidyhook pre-commit\n", ...STAGED }, ["check {files}"], /^$/],
  [{ ...using({ "vite-plus": "1" }), ...NEW_HOOK }, ["new"], /^$/],
  [{ ...using({ lefthook: "2" }), ...NEW_HOOK, ...LEFTHOOK }, ["job"], /husky is neither/],
  [{ ...using({ husky: "9" }), ...NEW_HOOK, ...LEFTHOOK }, ["new"], /lefthook is neither/],
  [{ ...using({ husky: "9" }), ...LEFTHOOK, "mise.toml": 'lefthook = "2"' }, ["job"], /^$/],
  [
    { ...using({ "nano-staged": "*" }, { "nano-staged": { "*": "a" } }), ...STAGED },
    ["a {files}"],
    /lint-staged is neither/,
  ],
])("only what ran is translated: %j", async (files, expected, named) => {
  const { lines, leftOut } = await translate(files);
  expect({ lines, leftOut }).toEqual({ lines: expected, leftOut: expect.stringMatching(named) });
});

test("the lines that Git LFS has added to a hook become no tool", async () => {
  const ofLfs =
    'command -v git-lfs >/dev/null 2>&1 || { echo >&2 "no"; exit 2; }\ngit lfs pre-push "$@"';
  const { lines } = await translate({ ".husky/pre-push": `${ofLfs}\nmake\n` });
  expect(lines).toEqual(["make"]);
});

test.each([
  ["bash -c 'yarn check-types'", ["yarn", "check-types"]],
  ["sh -c 'cd web && make'", ["sh", "-c", "cd web && make"]],
  [`sh -c 'check "$0" "$@"'`, ["sh", "-c", 'check "$0" "$@"', "{files}"]],
  ["sh -c 'for f; do check; done'", ["sh", "-c", "for f; do check; done", "{files}"]],
])("lint-staged's %j gets files only if its code can use them", async (command, words) => {
  const { tasks } = await translate({ ".lintstagedrc.json": { "*.ts": command } });
  expect(tasks.map((task) => task.words)).toEqual([words]);
});

test.each([
  ["tsc", true],
  ["tsc -p tsconfig.lib.json", true],
  ["tsc -p tsconfig.build.json", false],
  ["tsc --build", false],
  ["cd web && tsc", false],
])("%j is a check if its config has noEmit: %j", async (line, isCheck) => {
  const { tools } = await translate({
    ".husky/pre-commit": line,
    "tsconfig.json": '{\n  // "noEmit": false\n  "compilerOptions": { "noEmit": true },\n}',
    "tsconfig.lib.json": '{ "extends": "./tsconfig" }',
    "tsconfig.build.json":
      '{ "extends": "./tsconfig.json", "compilerOptions": { "noEmit": false } }',
  });
  expect((await tools()).tsc["on-change"]).toBe(isCheck ? undefined : "stage");
});

test("a tool's name has no word twice", async () => {
  const { tools } = await translate({
    ".lintstagedrc.json": { "*.prisma": ["prisma validate", "prisma format"] },
  });
  expect(Object.keys(await tools())).toEqual(["prisma", "prisma-format"]);
});

test.each([
  ["npm run all", true],
  ["npm run  all", true],
  ["git add list\nnpx eslint --fix .", true],
  ["npm run all && git add -u", false],
  ["npx eslint .", false],
])("whether %j gets a note that its fixes are now committed", async (script, expected) => {
  const scripts = { all: "tsc && npm run fix", fix: "eslint --fix ." };
  const { notes } = await fromHook(script, { "package.json": { scripts } });
  expect(notes.includes("did not stage what `")).toBe(expected);
});

test.each([
  ["if tidy; then git add . && git commit -m style; fi", true],
  ['check || echo "To skip this: git commit -n"', false],
])("whether %j gets a note that it makes no commit of its own", async (script, expected) => {
  expect((await fromHook(script)).notes.includes("own `git commit`")).toBe(expected);
});

test.each([
  ["*", "prettier --write", true],
  ["*", "prettier --write --ignore-unknown", false],
  ["*.js", "prettier --write", false],
])("whether %j: %j gets a note that unknown files now pass", async (glob, command, expected) => {
  const { notes } = await translate({ ".lintstagedrc.json": { [glob]: command } });
  expect(notes.includes("has no parser for")).toBe(expected);
});

test.each([
  ["build\nnpx lint-staged\ngit add out", ["sh -c build && git add out", "check {files}"]],
  ["jest\nbuild\ngit add a\ngit add b", ["jest", "sh -c build && git add a && git add b"]],
  ["a || b\ngit add out", ["sh -c sh -c 'a || b' && git add out"]],
  ["build\njest && git add out", ["sh -c build && jest && git add out"]],
  ["build\njest; git add out", ["sh -c build && sh -c 'jest; git add out'"]],
  ["build && git add a\ngit add b", ["sh -c build && git add a && git add b"]],
  ["jest\ngit add out", ["jest", "git add out"]],
])("the git add of %j shares a shell with what may write", async (script, expected) => {
  expect((await fromHook(script)).lines).toEqual(expected);
});

test("a git add that cannot share a shell with the build gets a note", async () => {
  const { notes } = await fromJobs([{ run: "build", glob: "*.c" }, { run: "git add out" }]);
  expect(notes).toContain("`git add out` no longer finds");
});

test.each([
  [{ run: "pnpm eslint {staged_files} --fix" }, true],
  [{ run: "pnpm eslint {staged_files} --fix", stage_fixed: true }, false],
  [{ run: "pnpm eslint {staged_files}" }, false],
])("whether lefthook's %j gets a note that its fixes are dropped", async (job, expected) => {
  expect((await fromJobs([job])).notes.includes("Now they are dropped")).toBe(expected);
});

test("a lint-staged that only pre-push calls stays, and is not said to be idle", async () => {
  const { lines, leftOut, notes } = await translate({
    ".husky/pre-push": "npx lint-staged",
    ...STAGED,
  });
  expect({ lines, leftOut }).toEqual({ lines: ["npx lint-staged"], leftOut: "" });
  expect(notes).toContain("The pre-push hook still calls lint-staged");
});

test.each([
  ["^0.14.3", ["pre-push: check"]],
  ["^4.3.0", []],
])("the prepush script under husky %s", async (husky, expected) => {
  const manifest = { devDependencies: { husky }, scripts: { prepush: "check" } };
  const { tasks } = await translate({ "package.json": manifest });
  expect(tasks.map(({ hook, words }) => `${hook}: ${words.join(" ")}`)).toEqual(expected);
});

test.each([
  ["^3.4.0", "npm run --silent check -- {files}"],
  ["^7.0.0", "check {files}"],
])("the name of a script as a command of lint-staged %s", async (version, expected) => {
  const manifest = { devDependencies: { "lint-staged": version }, scripts: { check: "tslint" } };
  const { lines } = await fromHook("npx lint-staged", { "package.json": manifest });
  expect(lines).toEqual([expected]);
});

test.each([
  ["prettier --write . && eslint . --fix", true],
  ["eslint --fix 'src/**/*.js'", true],
  ["eslint --fix", false],
  ["eslint .", false],
  ["prettier --write . && git add .", false],
])("a note says if the script %j fixed files outside the commit", async (format, expected) => {
  const { notes } = await translate({
    ".lintstagedrc.json": { "*.js": "pnpm format" },
    "package.json": { scripts: { format } },
  });
  expect(notes.includes("also fixes files outside the commit")).toBe(expected);
});
