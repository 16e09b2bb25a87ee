// init for the pre-commit framework, which is the judge of its own translation.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { FILE_TYPES } from "../../lib/init/from/pre-commit-files.ts";
import { fromPythonRegex, splitEntry } from "../../lib/init/from/python-syntax.ts";
import { testWith } from "../support/needs.js";
import { repository, succeed } from "../support/repository.js";

const CONFIG = ".pre-commit-config.yaml";
const json = JSON.stringify;
const withPreCommit = testWith("pre-commit");

/** Asks the Python that pre-commit itself runs in. */
function python(code, input) {
  const program = spawnSync("sh", ["-c", "command -v pre-commit"]).stdout.toString().trim();
  const [interpreter, ...args] = /^#! ?(.*)/.exec(fs.readFileSync(program, "utf8"))[1].split(" ");
  const script = `import json, sys\ngiven = json.load(sys.stdin)\n${code}\nprint(json.dumps(result))`;
  return JSON.parse(spawnSync(interpreter, [...args, "-c", script], { input: json(input) }).stdout);
}

const FILES = {
  "a.py": "",
  "a.pyi": "",
  "src/b c.py": "",
  "src/é.js": "",
  "src/migrations/1.py": "",
  "docs/README.md": "",
  "docs/conf.yml": "",
  "x[1].json": "",
  Pipfile: "",
  "tests/t.sh": "",
  "bin/deploy": "#!/bin/bash\n",
  "bin/tool": "#!/usr/bin/env python3\n",
};
const REGEXES = [
  "^src/",
  "migrations/*",
  String.raw`\.(py|md)$`,
  String.raw`(?i)readme|[o-p]IPFILE`,
  String.raw`\Abin/(?P<name>\w+)\Z`,
  String.raw`^src/\w\.js$`,
  "^(?!docs/).{,9}$",
  "[]]",
  "(?x)^(\n  docs/.*|  # the manual (all of it\n  src/b\\ c\\.py|\n  x[\\[ #]\n)",
  "(?#note)tests/",
  "(?P<c>o)(?P=c)",
];

withPreCommit("regular expressions match what Python's do", () => {
  const names = Object.keys(FILES);
  const code = "import re\nresult = [[n for n in given[1] if re.search(r, n)] for r in given[0]]";
  expect(
    REGEXES.map((regex) => names.filter((name) => new RegExp(fromPythonRegex(regex)).test(name))),
  ).toEqual(python(code, [REGEXES, names]));
});

test.each(["(?>a)", "a++", "(a)(?(1)b)", "(?i:a)", "a(?i)", "("])("%s is not guessed at", (regex) =>
  expect(fromPythonRegex(regex)).toBeUndefined(),
);

withPreCommit("each ending, name and interpreter has its type there too", () => {
  const code = `from identify.identify import tags_from_filename as name, tags_from_interpreter as program
result = [[t, s] for t, signs in given.items() for s in signs.split()
  if t not in ((program(s[2:]) if s[0] == "#" else name(s.replace("*", "a"))) or [t])]`;
  // An older version knows fewer names, and gives these two fewer types.
  const wrong = python(code, FILE_TYPES).filter(([, sign]) => !/ipynb|PKGBUILD/.test(sign));
  expect(wrong).toEqual([]);
});

withPreCommit("an entry is split as there", () => {
  const entries = [String.raw`a\ b 'c "d' "e \"f\" \g"x ''`, "sh -c 'a\n b' --\n"];
  expect(entries.map(splitEntry)).toEqual(
    python("import shlex\nresult = [shlex.split(each) for each in given]", entries),
  );
});

/** Records its calls. Each effect but `look` is set off by a word in a file. */
const RECORD = `#!/bin/sh
id=$1 effect=$2; shift 2
for file in "\${@:-}"; do echo "$id $file" >>"$HOME/calls"; done
case $effect in
  fix*) grep -qs untidy -- /dev/null "$@" || exit 0; sed -i "s/untidy/by-$id/" "$@"; [ $effect = fix ] ;;
  refuse) ! grep -s bad -- /dev/null "$@" ;;
esac
`;

function randomConfig(seed, hookRepository) {
  let state = seed;
  const pick = (...items) => items[((state = (state * 48271) % 2147483647) >> 4) % items.length];
  const maybe = (...items) => pick(undefined, pick(...items));
  const repos = Array.from({ length: 8 }, (_, i) => {
    const keys = {
      args: [`h${i}`, pick("look", "look", "fix", "fix-and-fail", "refuse")],
      files: maybe(...REGEXES),
      exclude: maybe(...REGEXES),
      ...pick(
        {},
        { types: pick(["python"], ["shell"], ["text"], ["file", "toml"], ["shell", "bash"]) },
        { types_or: pick(["python", "pyi"], ["yaml", "json", "shell"], ["markdown", "text"]) },
        { exclude_types: pick(["markdown"], ["json", "yaml"], ["binary"]) },
        { types_or: ["python", "shell"], exclude_types: ["bash"] },
      ),
      ...pick({}, {}, {}, { pass_filenames: false }, { stages: ["manual"] }),
    };
    return seed % 2 === 0 && (i === 3 || i === 5)
      ? { repo: hookRepository, rev: "v1", hooks: [{ id: "theirs", ...keys }] }
      : {
          repo: "local",
          hooks: [{ id: `h${i}`, name: "h", language: "script", entry: "record", ...keys }],
        };
  });
  return { exclude: maybe("migrations/*", "^docs/"), repos };
}

function withHookRepository() {
  const repo = repository({ record: RECORD }, { install: false });
  const hooks = repo.at("../hooks");
  const manifest = [{ id: "theirs", name: "theirs", language: "script", entry: "record" }];
  hooks.git("init", "-q");
  hooks.seed({ record: RECORD, ".pre-commit-hooks.yaml": json(manifest) }).git("tag", "v1");
  return { repo, hooks: hooks.root };
}

function takeCalls({ env }) {
  const file = `${env.HOME}/calls`;
  const calls = fs.readFileSync(file, { encoding: "utf8", flag: "a+" }).split("\n");
  fs.rmSync(file);
  return [...new Set(calls)].sort();
}

withPreCommit.each([101, 2002, 30003, 40004])(
  "config %i gives the same files to the same commands, and the same commit",
  (seed) => {
    const { repo, hooks } = withHookRepository();
    repo.seed({ [CONFIG]: json(randomConfig(seed, hooks)) });
    succeed(repo.run(["pre-commit", "install"]));

    function outcomes(mayRetry) {
      const start = repo.git("rev-parse", "HEAD").trim();
      return ["untidy\n", "bad\n"].map((text) => {
        const files = Object.entries(FILES).map(([path, first]) => [path, first + text]);
        let { status } = repo.stage(Object.fromEntries(files)).tryCommit();
        // There, the user stages the fixes and commits again.
        if (status !== 0 && mayRetry && repo.git("diff")) ({ status } = repo.tryCommit("-a"));
        const calls = takeCalls(repo);
        const outcome = status === 0 ? { calls, commit: repo.git("diff", start, "HEAD") } : {};
        repo.git("reset", "-q", "--hard", start);
        return outcome;
      });
    }

    const expected = outcomes(true);
    expect(expected[0].calls.length).toBeGreaterThan(2);
    const { stdout } = repo.tidyhook("init");
    expect(stdout).toContain(`translated ${CONFIG}`);
    for (const [, step] of stdout.matchAll(/^ +\d\. Run.*?: (.*)/gm))
      succeed(
        step.startsWith("tidyhook ")
          ? repo.tidyhook(...step.split(" ").slice(1))
          : repo.run(["sh", "-c", step]),
      );
    repo.seed({});
    expect(outcomes(false)).toEqual(expected);
  },
);

function translated(repo, config) {
  const { stdout } = succeed(repo.seed({ [CONFIG]: json(config) }).tidyhook("init"));
  return { stdout: stdout.replace(/\s+/g, " "), ...parse(repo.staged(".tidyhook.yml")) };
}

/** Leaves on PATH only git and what the hooks need. */
function withBarePath(repo) {
  const link = 'for name; do ln -s "$(command -v $name)" "$0"; done';
  succeed(repo.run(["sh", "-c", link, `${repo.top}/bin`, "git", "sh", "node", "grep"]));
  return repo.with({ PATH: `${repo.top}/bin` });
}

withPreCommit.each(["pre-commit", "prek"])("%s still runs the hooks of other stages", (runner) => {
  const { repo: whole, hooks } = withHookRepository();
  const repo =
    runner === "prek" ? withBarePath(whole).install("@j178/prek", { as: "prek" }) : whole;
  const stages = ["commit-msg", "post-checkout", "post-merge", "push"];
  const at = (stage) => ({
    id: "theirs",
    args: [stage, "refuse"],
    stages: [stage],
    always_run: true,
  });
  const { stdout } = translated(repo, {
    repos: [{ repo: hooks, rev: "v1", hooks: stages.map(at) }],
  });
  expect(stdout).not.toContain("git rm");
  repo.git("init", "-q", "--bare", "../remote");
  repo.git("checkout", "-qb", "topic");
  repo.stage({ "a.txt": "bad\n" });
  expect(repo.tryCommit("-m", "bad").status).toBe(1);
  repo.commit();
  repo.git("checkout", "-q", "main");
  repo.git("merge", "-q", "topic");
  const { status, output } = repo.run(["git", "push", "../remote", "main"]);
  expect({ status, output }).toEqual({ status: 1, output: expect.stringContaining("a.txt:bad") });
  expect(new Set(takeCalls(repo).flatMap((call) => call.match(/^\S+/) ?? []))).toEqual(
    new Set(stages),
  );
});

testWith("pre-commit", "black")("a preset takes over only from the pinned version", () => {
  const toolsFor = (revOf) => {
    const { repo, hooks } = withHookRepository();
    const version = /\d+\.[\d.]+/.exec(repo.run(["black", "--version"]).stdout)[0];
    const pinned = [{ id: "black", args: ["-l", "100"] }, { id: "theirs" }];
    return translated(repo, { repos: [{ repo: hooks, rev: revOf(version), hooks: pinned }] }).tools;
  };
  expect(toolsFor((version) => version)).toMatchObject({
    black: { args: ["-l", "100"], version: expect.stringMatching(/^\d+\.\d+/) },
    "pre-commit": { skip: ["black"] },
  });
  expect(Object.keys(toolsFor(() => "1.0"))).toEqual(["pre-commit"]);
});

test("without the framework, guards take over, and the rest is named with its reason", () => {
  const repo = repository({ ".clang-format": "", "a.c": "" }, { install: false });
  const hooks = [
    { id: "check-json" },
    { id: "check-toml" },
    { id: "check-added-large-files", args: ["--maxkb", "100"] },
    { id: "trailing-whitespace", args: ["--chars", "x"] },
    { id: "debug-statements" },
    { id: "clang-format" },
  ];
  const { tools, stdout } = translated(withBarePath(repo), {
    repos: [{ repo: "../none", rev: "v1", hooks }],
  });
  expect(tools).toEqual({
    syntax: { include: ["*.json", "*.toml"] },
    "large-files": { "max-size": "100KiB" },
  });
  for (const line of [
    "trailing-whitespace: whitespace has no --chars",
    "debug-statements: it is from a hook repository",
    "clang-format: clang-format is not installed",
  ])
    expect(stdout).toContain(`Left out: ${line}`);
  expect(stdout).not.toContain("does not run");
});

const local = (id, entry, keys) => ({ id, name: id, language: "system", entry, ...keys });

withPreCommit("a manifest's stages beat default_stages, and `skip` may differ by stage", () => {
  const { repo, hooks } = withHookRepository();
  const manifest = [
    local("words", "true", { stages: ["commit-msg"] }),
    local("plain", "true"),
    local("check-added-large-files", "true", { stages: ["commit", "push"] }),
  ];
  repo
    .at("../hooks")
    .seed({ ".pre-commit-hooks.yaml": json(manifest) })
    .git("tag", "v2");
  const { tools } = translated(repo, {
    default_stages: ["commit"],
    default_install_hook_types: ["pre-commit", "pre-push", "post-merge"],
    repos: [{ repo: hooks, rev: "v2", hooks: manifest.map(({ id }) => ({ id })) }],
  });
  expect(tools).toEqual({
    "pre-commit": {
      skip: { "pre-commit": ["check-added-large-files"] },
      hook: ["pre-commit", "pre-push", "commit-msg"],
    },
    "large-files": true,
  });
  succeed(repo.stage({ a: "a\n" }).tryCommit());
});

test("SKIP takes the old ids, and `alias` is written only where a tool does not know one", () => {
  const repo = repository({}, { install: false });
  const hooks = [local("style", "flake8"), local("no", "false", { alias: "nope" })];
  const { tools } = translated(repo, {
    repos: [
      { repo: "../none", rev: "v1", hooks: [{ id: "check-added-large-files" }] },
      { repo: "local", hooks },
    ],
  });
  expect(Object.entries(tools).map(([name, { alias }]) => [name, alias])).toEqual([
    ["large-files", undefined],
    ["flake8", "style"],
    ["no", "nope"],
  ]);
  repo.seed({}).stage({ "a.py": "a\n".repeat(300_000) });
  repo.with({ SKIP: "check-added-large-files,style,nope" }).commit();
});

test("prek.toml is translated, and prek's hook is moved aside when its config is gone", () => {
  const config = '[[repos]]\nrepo = "builtin"\nhooks = [{ id = "check-toml" }]\n';
  const repo = repository({ "prek.toml": config }, { install: false });
  succeed(repo.install("@j178/prek", { as: "prek" }).run(["node_modules/.bin/prek", "install"]));
  expect(repo.tidyhook("init").stdout).toContain("git rm prek.toml");
  repo.git("rm", "-q", "prek.toml");
  succeed(repo.tidyhook("install"));
  expect(repo.stage({ "a.toml": "[" }).tryCommit().output).toMatch(/a\.toml.* syntax /);
});

withPreCommit.each([
  ["prek", 1],
  ["pre-commit", 0],
])("under %s, a hook in a subdirectory's config ends a commit with %i", (runner, status) => {
  const configOf = (entry) => json({ repos: [{ repo: "local", hooks: [local("same", entry)] }] });
  const repo = repository(
    { [CONFIG]: configOf("true"), "web/.pre-commit-config.yml": configOf("false") },
    { install: false },
  ).install("@j178/prek", { as: "prek" });
  succeed(repo.run([runner === "prek" ? "node_modules/.bin/prek" : runner, "install"]));
  succeed(repo.tidyhook("init", "--force"));
  repo.commit();
  expect(repo.stage({ "web/a": "a\n" }).tryCommit().status).toBe(status);
});
