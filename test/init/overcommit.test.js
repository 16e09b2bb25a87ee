// init for overcommit. No registry that the tests use has it, so Ruby judges only its globs.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { includeMatcher } from "../../lib/config/globs.ts";
import { filesOf } from "../../lib/init/from/overcommit-files.ts";
import { fromOvercommit } from "../../lib/init/from/overcommit.ts";
import { testWith } from "../support/needs.js";
import { repository, succeed } from "../support/repository.js";

const CONFIG = ".overcommit.yml";
const DEFAULTS = ["conflict-markers", "file-names", "broken-symlinks", "author", "message"];

async function translate(text, others = {}) {
  const files = { [CONFIG]: text, ...others };
  const [translation] = await fromOvercommit({
    prefix: "",
    allPaths: Object.keys(files),
    has: (path) => path in files,
    read: async (path) => files[path] ?? "",
    readData: async (path) => parse(files[path]),
  });
  const tools = translation.tasks.map(({ builtIn, name, options, ...task }) => [
    builtIn?.name ?? name,
    { ...task, ...options, ...builtIn?.options },
  ]);
  return { ...translation, tools: Object.fromEntries(tools) };
}

test.each([
  ["# Nothing yet\n", DEFAULTS],
  ["PreCommit: { RuboCop: { on_warn: fail }, HardTabs: { enabled: true, skip: true } }", DEFAULTS],
  ["PreCommit: { MergeConflicts: { enabled: no } }", DEFAULTS.slice(1)],
  ["PreCommit: { ALL: { enabled: false }, Reek: { enabled: true } }", ["Reek", "message"]],
])("%j turns on %j", async (text, names) => {
  expect(Object.keys((await translate(text)).tools)).toEqual(names);
});

test.each([
  [
    "gemfile: .gems.rb\nPreCommit: { RuboCop: { enabled: true, flags: [-D] } }",
    "RuboCop",
    {
      words: ["bundle", "exec", "rubocop", "-D", "{files}"],
      env: { BUNDLE_GEMFILE: ".gems.rb" },
      isFixer: false,
    },
  ],
  [
    "PreCommit: { RuboCop: { enabled: true, command: [bin/rubocop, -A], flags: [] } }",
    "RuboCop",
    { words: ["bin/rubocop", "-A", "{files}"], isFixer: true },
  ],
  [
    "PreCommit: { ALL: { exclude: a, on_fail: warn, problem_on_unmodified_line: ignore }, HardTabs: { enabled: true, exclude: b, exclude_branches: [wip] } }",
    "HardTabs",
    { exclude: ["/b"], "on-fail": "warn", lines: "changed", branches: ["!wip"] },
  ],
  [
    "CommitMsg: { Mine: { enabled: true, required_executable: ./check, flags: [-q] } }",
    "Mine",
    { words: ["./check", "-q", "{args}"], hook: "commit-msg" },
  ],
  [
    "PrePush: { RakeTarget: { enabled: true, targets: [lint, spec] } }",
    "RakeTarget",
    { words: ["rake", "lint", "spec"], hook: "pre-push" },
  ],
  [
    "PostMerge: { YarnInstall: { enabled: true } }",
    "YarnInstall",
    { words: ["yarn", "install"], include: ["/package.json", "/yarn.lock"] },
  ],
  [
    "PreCommit: { JsonSyntax: { enabled: true, exclude: 'gen/**/*' }, YamlSyntax: { enabled: true } }",
    "syntax",
    { include: ["*.json", "*.yaml", "*.yml"], exclude: ["gen/**/*.json"] },
  ],
  [
    "PreCommit: { FixMe: { enabled: true, keywords: [XXX] } }",
    "forbid",
    { patterns: String.raw`(?<!\w)(XXX)(?!\w)`, "on-fail": "warn", lines: "all" },
  ],
  ["PreCommit: { FileSize: { enabled: true } }", "large-files", { "max-size": "1MB" }],
  [
    "PrePush: { ProtectedBranches: { enabled: true, branch_patterns: ['release/*'] } }",
    "protected-branches",
    { branches: ["master", "release/**"] },
  ],
])("%j", async (text, name, tool) => {
  const { tools, untranslated } = await translate(text);
  expect({ tool: tools[name], untranslated }).toMatchObject({ tool, untranslated: [] });
});

test("what is not translated is named", async () => {
  const { untranslated } = await translate(
    `PreCommit:
      Mine: { enabled: true }
      LicenseHeader: { enabled: true, command: [x] }
      Reek: { enabled: true, skip_if: [x] }
CommitMsg: { TextWidth: { min_subject_width: 5 } }`,
    { ".git-hooks/pre_commit/mine.rb": "", ".git-hooks/pre_commit/unused.rb": "" },
  );
  expect(untranslated).toEqual(
    [
      "Mine: it is a plugin in Ruby, .git-hooks/pre_commit/mine.rb",
      "LicenseHeader: ",
      "`skip_if` of Reek",
      "`min_subject_width` of TextWidth",
    ].map((start) => expect.stringContaining(start)),
  );
});

testWith("ruby")("globs take the files that Ruby's take", () => {
  const paths = [
    "a.rb",
    ".b.rb",
    "db/a.rb",
    "db/x/a.rb",
    "x/db/a.rb",
    "Gemfile",
    "x/Gemfile",
    "a.js",
  ];
  const globs =
    "*.rb **/*.rb db/* db/** db/**/* db Gemfile **/Gemfile *.{rb,js} [!b].r? **/* */*.rb".split(
      " ",
    );
  const code = `globs, paths = JSON.parse(STDIN.read)
puts JSON.dump(globs.map { |g| paths.select { |p| File.fnmatch?(g, p, File::FNM_PATHNAME | File::FNM_DOTMATCH) } })`;
  const theirs = spawnSync("ruby", ["-rjson", "-e", code], {
    input: JSON.stringify([globs, paths]),
  });
  const ours = globs.map((glob) => {
    const { include, options } = filesOf([glob], [], paths);
    const regex = new RegExp(options["include-regex"]);
    return paths.filter(include ? includeMatcher(include) : (path) => regex.test(path));
  });
  expect(ours).toEqual(JSON.parse(theirs.stdout));
});

testWith("rubocop")("commits get overcommit's verdicts, and no file is rewritten", () => {
  const config = `PreCommit:
  ExecutePermissions: { enabled: true, exclude: bin/run }
  RuboCop: { enabled: true }
  TrailingWhitespace: { enabled: true }
CommitMsg:
  TrailingPeriod: { on_warn: fail }
`;
  const cops =
    "AllCops: { DisabledByDefault: true }\nStyle/StringLiterals: { Enabled: true }\nLint/UselessAssignment: { Enabled: true }\n";
  const repo = repository({ [CONFIG]: config, ".rubocop.yml": cops }, { install: false });
  succeed(repo.tidyhook("init"));
  expect(repo.staged(".tidyhook.yml")).not.toContain("after:");
  repo.seed({});
  const verdict = (files, message = "Change", env = {}) => {
    const { status } = repo.stage(files).with(env).run(["git", "commit", "-m", message]);
    for (const [path, text] of Object.entries(files)) expect(repo.staged(path)).toBe(text);
    repo.git("reset", "-q", "--hard");
    return status;
  };
  expect({
    convention: verdict({ "a.rb": 'puts "a"\n' }),
    warning: verdict({ "a.rb": "a = 1\n" }),
    space: verdict({ "a.md": "a  \n" }),
    skipped: verdict({ "a.md": "a  \n" }, "Change", { SKIP: "TrailingWhitespace" }),
    executable: verdict({ run: "#!/bin/sh\n" }),
    excluded: verdict({ "bin/run": "#!/bin/sh\n" }),
    fullStop: verdict({ b: "b" }, "Change."),
    lowerCase: verdict({ c: "c" }, "change"),
  }).toEqual({
    convention: 1,
    warning: 0,
    space: 1,
    skipped: 0,
    executable: 1,
    excluded: 0,
    fullStop: 1,
    lowerCase: 0,
  });
});

test("an alias of a list within `exclude` counts", async () => {
  const { tools } = await translate(
    "PreCommit: { ALL: { exclude: &all [db/**/*] }, Reek: { enabled: true, exclude: [*all, lib/a.rb] } }",
  );
  expect(tools.Reek.exclude).toEqual(["db/**", "lib/a.rb"]);
});
