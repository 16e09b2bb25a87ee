// Presets that rewrite files, and those that check them, each against its real program.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repository, repositoryWith, shell, succeed } from "../support/repository.js";

const json = JSON.stringify;
const WASM = "./node_modules/@dprint/json/plugin.wasm";
const MARKDOWN = {
  text: "#  A\n\n+ b\n",
  ending: "md",
  bad: ["# A\n\n# B\n", /bad\.md:3\b.*MD025/],
};

// `settings` change the result and make the program pass over gen/. `bad` is a text with its finding.
const REWRITERS = [
  {
    tool: "terraform",
    ending: "tf",
    text: "a   = 1\n",
    byHand: "terraform fmt -recursive",
    takesAll: true,
    bad: ["a = 1\nb = = 2\n", /bad\.tf:2 /],
  },
  {
    tool: "terraform",
    program: "tofu",
    settings: { ".opentofu-version": "1\n" },
    ending: "tfvars",
    text: "a   = 1\n",
    byHand: "tofu fmt -recursive",
    takesAll: true,
    bad: ["a = 1\nb = = 2\n", /bad\.tfvars:2 /],
  },
  {
    tool: "goimports",
    ending: "go",
    settings: { "go.mod": "module a\n" },
    text: 'package a\nimport "os"\nfunc  F() { fmt.Println() }\n',
    byHand: "goimports -w .",
    takesAll: true,
    bad: ["package a\nfunc f( {\n", /bad\.go:2:9 /],
  },
  {
    tool: "taplo",
    ending: "toml",
    settings: { ".taplo.toml": 'exclude = ["gen/**"]\n[formatting]\nreorder_keys = true\n' },
    text: "b=1\na=2\n",
    byHand: "taplo fmt",
    bad: ["a = 1\nb = = 2\n", /bad\.toml:2:5 /],
  },
  {
    tool: "stylua",
    ending: "lua",
    settings: { "stylua.toml": 'quote_style = "ForceSingle"\n', ".styluaignore": "gen/\n" },
    text: 'local a   = "a"\n',
    byHand: "stylua .",
    bad: ["local a = 1\nlocal = \n", /bad\.lua:2:7 /],
  },
  {
    tool: "buf",
    ending: "proto",
    settings: { "buf.yaml": "version: v2\nmodules:\n- path: .\n  excludes: [gen]\n" },
    text: 'syntax="proto3";\n',
    byHand: "buf format -w",
    bad: ['syntax = "proto3";\nmessage {\n', /bad\.proto:2:9 /],
  },
  {
    tool: "dprint",
    npm: ["dprint", "@dprint/json"],
    ending: "json",
    settings: {
      "dprint.json": json({ excludes: ["gen"], json: { indentWidth: 8 }, plugins: [WASM] }),
    },
    text: '{\n"a":1}\n',
    byHand: "dprint fmt",
    bad: ['{\n"a":1,,}\n', /bad\.json:2:7 /],
  },
  {
    tool: "rubocop",
    ending: "rb",
    settings: {
      ".rubocop.yml":
        'AllCops: { DisabledByDefault: true, Exclude: ["gen/**/*"] }\nLayout/SpaceAroundOperators: { Enabled: true }\nSecurity/Eval: { Enabled: true }\n',
    },
    text: "a=1\n",
    byHand: "rubocop -a",
    bad: ["a=1\neval(a)\n", /bad\.rb:2:1 .*Security\/Eval/],
  },
  {
    tool: "markdownlint",
    npm: ["markdownlint-cli2"],
    ...MARKDOWN,
    settings: {
      ".markdownlint-cli2.jsonc": json({ ignores: ["gen"], config: { MD004: { style: "dash" } } }),
    },
    byHand: "markdownlint-cli2 --fix '**/*.md' '!node_modules'",
  },
  {
    tool: "markdownlint",
    npm: ["markdownlint-cli"],
    ...MARKDOWN,
    settings: {
      ".markdownlint.json": json({ MD004: { style: "dash" } }),
      ".markdownlintignore": "gen\nnode_modules\n",
    },
    byHand: "markdownlint --fix .",
  },
  {
    tool: "sqlfluff",
    ending: "sql",
    settings: { ".sqlfluff": "[sqlfluff]\ndialect = ansi\n", ".sqlfluffignore": "gen/\n" },
    text: "SELECT a  from b\n",
    byHand: "sqlfluff fix --force .",
    bad: ["SELECT 1;\nSELECT ((\n", /bad\.sql:2:9 .*PRS/s],
  },
];

const CHECKS = [
  {
    tool: "yamllint",
    settings: { ".yamllint": "ignore: gen/\nrules: { colons: enable }\n" },
    ending: "yml",
    good: "a: 1\n",
    bad: "a: 1\nb:   2\n",
    byHand: "yamllint .",
    finding: /a\.yml:2:5 .*colons/,
  },
  {
    tool: "codespell",
    settings: { "setup.cfg": "[codespell]\nskip = *.lock,./gen\nignore-words-list = nd\n" },
    ending: "txt",
    good: "nd\n",
    bad: "nd\nteh cat\n",
    byHand: "codespell",
    finding: /a\.txt:2 .*teh ==> the/,
  },
  {
    tool: "mypy",
    settings: { "mypy.ini": "[mypy]\nexclude = gen/\ndisallow_untyped_defs = True\n" },
    ending: "py",
    good: "a = 1\n",
    bad: "a = 1\ndef f(): pass\n",
    byHand: "mypy .",
    finding: /a\.py:2:1 .*no-untyped-def/,
  },
  {
    tool: "tsc",
    npm: ["typescript"],
    settings: {
      "tsconfig.json": json({
        compilerOptions: { types: [], lib: ["es5"], outDir: "out" },
        exclude: ["gen"],
      }),
    },
    ending: "ts",
    good: "export {};\n",
    bad: 'export {};\nconst a: number = "";\n',
    byHand: "tsc --noEmit",
    finding: /a\.ts:2:7 .*TS2322/,
  },
  {
    tool: "golangci-lint",
    settings: {
      "go.mod": "module a\n\ngo 1.19\n",
      ".golangci.yml":
        'version: "2"\nlinters: { default: none, enable: [ineffassign], exclusions: { paths: ["^gen/"] } }\n',
    },
    ending: "go",
    good: "package a\n",
    bad: "package a\n\nfunc F() int {\n\tn := 1\n\tn = 2\n\treturn n\n}\n",
    byHand: "golangci-lint run",
    finding: /a\.go:4:2 .*ineffassign/,
  },
  {
    tool: "clippy",
    settings: {
      "Cargo.toml": '[package]\nname = "a"\nversion = "0.1.0"\n[lib]\npath = "a.rs"\n',
      ".gitignore": "target\nCargo.lock\n",
    },
    ending: "rs",
    good: "pub fn f() {}\n",
    bad: "pub fn f(a: i32) -> bool {\n    a == a\n}\n",
    byHand: "cargo clippy",
    finding: /a\.rs:2:5 .*equal expressions/,
  },
];

function projectOf({ tool, npm = [], settings }) {
  const repo = repositoryWith({ [tool]: true }, { ".gitignore": "node_modules\n", ...settings });
  for (const name of npm) repo.install(name, name === "typescript" ? { from: "." } : {});
  return repo;
}

function byHandIn(repo, command) {
  const copy = repo.at("../copy");
  fs.cpSync(repo.root, copy.root, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (file) => !copy.exists(file.slice(repo.root.length)) || !file.includes("node_modules"),
  });
  return { copy, status: copy.run(shell(`PATH=$PWD/node_modules/.bin:$PATH; ${command}`)).status };
}

const testOf = ({ tool, program = tool, npm }) => (npm ? test : testWith(program));

describe.each(REWRITERS)("$tool, as $byHand", (row) => {
  const { ending, text, byHand, takesAll, bad } = row;

  testOf(row)("gives the same bytes, in silence", () => {
    const names = ["a", "d/[b] c", "gen/e"].map((name) => `${name}.${ending}`);
    const repo = projectOf(row).stage(Object.fromEntries(names.map((name) => [name, text])));
    const { copy } = byHandIn(repo, byHand);
    expect(repo.commit().output).not.toContain("warning");
    expect(names.map((name) => repo.committed(name))).toEqual(names.map((name) => copy.disk(name)));
    expect(names.map((name) => repo.committed(name) !== text)).toEqual([true, true, !!takesAll]);
  });

  testOf(row)("reports a fault at its place", () => {
    const repo = projectOf(row).stage({ [`bad.${ending}`]: bad[0] });
    expect(repo.tidyhook("pre-commit")).toMatchObject({
      status: 1,
      output: expect.stringMatching(bad[1]),
    });
  });
});

describe.each(CHECKS)("$tool, as $byHand", (row) => {
  const { ending, good, bad, byHand, finding } = row;

  testOf(row)("gives the same verdicts, with the place of a finding", () => {
    const repo = projectOf(row).stage({ [`a.${ending}`]: good, [`gen/b.${ending}`]: bad });
    expect({ byHand: byHandIn(repo, byHand).status, output: repo.commit().output }).toEqual({
      byHand: 0,
      output: "",
    });
    expect(repo.isClean()).toBe(true);
    repo.stage({ [`a.${ending}`]: bad });
    expect(byHandIn(repo, byHand).status).not.toBe(0);
    expect(repo.tidyhook("pre-commit")).toMatchObject({
      status: 1,
      output: expect.stringMatching(finding),
    });
  });
});

test("sort-package-json sorts as by hand, and says where a syntax error is", () => {
  const repo = projectOf({ tool: "sort-package-json", npm: ["sort-package-json"] });
  repo.stage({ "[a]/package.json": '{\n  "version": "1.0.0",\n  "name": "a"\n}\n' }).commit();
  expect(repo.committed("[a]/package.json")).toBe('{\n  "name": "a",\n  "version": "1.0.0"\n}\n');
  expect(
    repo.stage({ "b/package.json": '{\n"name": "b",}\n' }).tidyhook("pre-commit"),
  ).toMatchObject({
    status: 1,
    output: expect.stringMatching(/b\/package\.json:2 .*not valid JSON/),
  });
});

test("tsc checks the nearest project, through its references, also after a deletion", () => {
  const compilerOptions = { types: [], lib: ["es5"], composite: true, outDir: "out" };
  const repo = projectOf({
    tool: "tsc",
    npm: ["typescript"],
    settings: {
      "core/tsconfig.json": json({ compilerOptions }),
      "core/a.ts": "export const a = 1;\n",
      "web/tsconfig.json": json({ compilerOptions, references: [{ path: "../core" }] }),
      "web/b.ts": "export const b = 1;\n",
      "old/tsconfig.json": json({ compilerOptions }),
      "old/c.ts": "broken;\n",
    },
  });
  repo
    .stage({
      "web/c.ts":
        'import { a } from "../core/a";\nimport { b } from "./b";\nexport const c: number = a + b;\n',
    })
    .commit();
  expect(repo.isClean()).toBe(true);
  repo.git("rm", "-q", "web/b.ts");
  expect(repo.tryCommit().output).toMatch(/web\/c\.ts:2:19 .*TS2307/);
});

testWith("rubocop", "bundle")(
  "rubocop starts through Bundler if the Gemfile has it, and can change only layout",
  () => {
    const repo = repositoryWith(
      { rubocop: true },
      { Gemfile: 'gem "rubocop"\n', ".gitignore": "Gemfile.lock\n" },
    );
    const { output } = repo
      .write({ "a.rb": 'puts( "a" )\n' })
      .tidyhook("fix", "--format-only", "--verbose", "a.rb");
    expect(output).toContain("+ bundle exec rubocop --fix-layout");
    expect(repo.disk("a.rb")).toBe('puts("a")\n');
  },
);

test.each(
  "terraform goimports taplo stylua buf dprint sort-package-json rubocop markdownlint sqlfluff tsc mypy codespell yamllint golangci-lint clippy".split(
    " ",
  ),
)("%s does not turn itself on, and a tool of that name stays the config's own", (name) => {
  const repo = repository({
    ".tidyhook.yml": json({ packages: "web", tools: { forbid: true } }),
    "web/.tidyhook.yml": json({ tools: { [name]: { run: shell("echo own; false") } } }),
  });
  repo.write({
    ".tidyhook.local.yml": json({ tools: { [name]: name.length % 2 ? { timeout: 9 } : true } }),
  });
  const files = [
    "a.tf",
    "a.go",
    "a.toml",
    "a.lua",
    "a.proto",
    "package.json",
    "a.rb",
    "a.md",
    "a.sql",
    "a.ts",
    "a.py",
    "a.yml",
    "a.rs",
  ];
  repo.stage(
    Object.fromEntries(
      [...files, "tsconfig.json", "go.mod", "Cargo.toml"].map((file) => [file, "teh {"]),
    ),
  );
  expect(succeed(repo.tidyhook("pre-commit")).output).toBe("");
  expect(repo.stage({ "web/a": "" }).tidyhook("pre-commit").output).toContain("    own\n");
});

test("tsc checks the projects that extend a changed base, and builds nothing outside the repository", () => {
  const base = (more) => ({
    "tsconfig.base.json": json({ compilerOptions: { types: [], lib: ["es5"], ...more } }),
  });
  const project = {
    "p/tsconfig.json": json({ extends: "../tsconfig.base.json" }),
    "p/a.ts": "export const f = (a) => a;\n",
  };
  const repo = projectOf({
    tool: "tsc",
    npm: ["typescript"],
    settings: { ...base({ strict: false }), ...project },
  });
  expect(repo.stage(base({ strict: true })).tryCommit().output).toContain("TS7006");

  repo.write({ "../public/a.js": "mine" }).stage({
    ...base({ strict: false, composite: true, outDir: "../public" }),
    "tsconfig.json": json({ files: [], references: [{ path: "./p" }] }),
  });
  expect(repo.tryCommit().output).toContain("outDir lies outside the repository");
  expect(repo.disk("../public/a.js")).toBe("mine");
});

testWith("clippy")("clippy checks a crate that its workspace excludes", () => {
  const crate = (name) => ({
    [`${name}/Cargo.toml`]: `[package]\nname = "${name}"\nversion = "0.1.0"\n`,
    [`${name}/src/lib.rs`]: "",
  });
  const settings = {
    "Cargo.toml": '[workspace]\nmembers = ["a"]\nexclude = ["b"]\n',
    ...crate("a"),
    ...crate("b"),
  };
  const repo = projectOf({ tool: "clippy", settings }).stage({
    "b/src/lib.rs": 'pub fn f() -> i32 { "x" }\n',
  });
  expect(repo.tryCommit().output).toContain("E0308");
});

test("the project's own markdownlint comes before another on PATH", () => {
  const repo = projectOf({
    tool: "markdownlint",
    npm: ["markdownlint-cli"],
    settings: { ".markdownlintignore": "gen\n" },
  });
  repo
    .standIn("markdownlint-cli2", "exit 9")
    .stage({ "gen/a.md": "#  A\n", ":b.md": "#  B\n" })
    .commit();
  expect({
    "gen/a.md committed": repo.committed("gen/a.md"),
    ":b.md committed": repo.committed(":b.md"),
  }).toEqual({ "gen/a.md committed": "#  A\n", ":b.md committed": "# B\n" });
});

for (const [tool, settings, name, text] of [
  [
    "buf",
    { "buf.yaml": "version: v2\nmodules:\n- path: proto\n", "proto/a.proto": "" },
    "b.proto",
    'syntax="proto3";\n',
  ],
  ["stylua", {}, ".hidden/a.lua", "f(  1  )\n"],
  ["rubocop", {}, ".hidden/a.rb", "a=1\n"],
])
  testWith(tool)(`${tool} passes over ${name}, as it does by hand`, () => {
    const repo = projectOf({ tool, settings });
    repo.stage({ [name]: text }).commit();
    expect(repo.committed(name)).toBe(text);
  });
