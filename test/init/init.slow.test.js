import { expect, test } from "vitest";
import { parse } from "yaml";
import { testWith } from "../support/needs.js";
import { succeed, TIDY, UNTIDY } from "../support/repository.js";
import { bare, added, configOf, toolsOf } from "./init.support.js";

test("what the team does not write is left alone, and so are HTML, YAML and Markdown", () => {
  const others = [
    "a.min.js",
    "pnpm-lock.yaml",
    "a.html",
    "a.yml",
    "a.md",
    "vendor/a.js",
    "test/fixtures/a.js",
    "app/templates/a.js",
    "api.js",
    "web/out/a.js",
  ];
  const filled = (text) => Object.fromEntries(others.map((name) => [name, text]));
  const repo = bare({
    "a.js": TIDY,
    ".gitattributes": "api.js linguist-generated\n",
    "web/.gitattributes": "out/** linguist-vendored=true\n",
    ...filled(""),
  });
  succeed(repo.tidyhook("init"));
  const text = "a   =   1\n\n\n";
  repo.stage({ "b.js": text, ...filled(text) }).commit();
  expect(["b.js", ...others].filter((name) => repo.committed(name) !== text)).toEqual(["b.js"]);
});

testWith("perltidy").each(["perltidyrc", "xt/perltidy.rc", "dist1/.perltidyrc"])(
  "the Perl profile %s is found",
  (profile) => {
    const text = (n) => `if (1) {\n  print ${n};\n}\n`;
    const repo = bare({ [profile]: "-i=2\n", "dist1/lib/A.pm": text(1) });
    succeed(repo.tidyhook("init"));
    repo.stage({ "dist1/lib/A.pm": text("  2") }).commit();
    expect(repo.committed("dist1/lib/A.pm")).toBe(text(2));
  },
);

test("it turns on a formatter that has settings, and only names the checks", () => {
  const repo = bare({
    "stylua.toml": "",
    "tsconfig.json": "{}\n",
    ".yamllint": "{}\n",
    "a.lua": "",
  });
  expect(repo.tidyhook("init").output).toMatch(
    /also has settings for tsc, yamllint\..*`tsc: true`/,
  );
  expect(toolsOf(repo)).toEqual(["stylua"]);
});

test("it names a language that has no tool, and adds no prettier for it", () => {
  const repo = bare({ "a.py": "" });
  expect(succeed(repo.tidyhook("init")).stdout).toMatch(/Nothing tidies your Python.*black: true/);
  expect(toolsOf(repo)).toEqual([]);
});

test("in a subdirectory it sets up that project alone", () => {
  const repo = bare({ "web/package.json": "{}\n", "web/a.js": TIDY, "api/go.mod": "" });
  succeed(repo.at("web/src").tidyhook("init"));
  repo.stage({ "web/b.js": UNTIDY, "api/b.js": UNTIDY }).commit();
  expect({
    toolsOf: toolsOf(repo),
    "web/b.js committed": repo.committed("web/b.js"),
    "api/b.js committed": repo.committed("api/b.js"),
  }).toEqual({ toolsOf: ["prettier"], "web/b.js committed": TIDY, "api/b.js committed": UNTIDY });
});

test("over mostly untidy code it counts the files, and spares the old lines", () => {
  const repo = bare({ "a.js": UNTIDY, "b.js": UNTIDY, "c.js": TIDY });
  expect(succeed(repo.tidyhook("init")).stdout).toMatch(
    /2 of 3 files are not tidy[^]*tidyhook fix/,
  );
  repo.stage({ "a.js": `${UNTIDY}b( )\n` }).commit();
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("b.js") }).toEqual({
    committed: `${UNTIDY}b();\n`,
    onDisk: UNTIDY,
  });
});

test("it says that a tool is missing, or that two fight", () => {
  expect(bare({ "a.js": TIDY, "biome.json": "{}" }).tidyhook("init").stdout).toMatch(
    /biome does not work yet: biome is not installed/,
  );
  const repo = bare({
    "a.js": "a()\n",
    ".prettierrc": "",
    "eslint.config.mjs": 'export default [{ rules: { semi: [2, "never"] } }]\n',
  });
  expect(repo.install("eslint", { from: "." }).tidyhook("init").stdout).toContain(
    "prettier and eslint fight",
  );
});

test("it keeps a config that names tools, and stages settings that were never added", () => {
  const files = {
    ".prettierrc.json": '{ "semi": false }',
    ".tidyhook.yml": "tools: { whitespace: true }\n",
  };
  const repo = bare({ "a.js": "", "go.mod": "" }).write(files);
  expect(repo.tidyhook("init").stdout).toMatch(/You could add:[^]*gofmt: true/);
  expect(Object.fromEntries(added(repo).map((name) => [name, repo.staged(name)]))).toEqual(files);
});

test.each(["# Mine\n", "# Mine\nexclude: [old/**]\nconcurrency: 1\n"])(
  "it adds to the config %j, which names no tool",
  (config) => {
    const repo = bare({ "a.js": "", ".tidyhook.yml": config });
    succeed(repo.tidyhook("init"));
    const { exclude = [], ...rest } = parse(config) ?? {};
    expect(configOf(repo)).toMatchObject({ ...rest, exclude: expect.arrayContaining(exclude) });
    expect({
      toolsOf: toolsOf(repo),
      startsWith: repo.staged(".tidyhook.yml").startsWith("# Mine\n"),
    }).toEqual({ toolsOf: ["prettier"], startsWith: true });
  },
);

test("--dry-run shows the plan and changes nothing", () => {
  const repo = bare({ "go.mod": "" });
  expect(repo.tidyhook("init", "--dry-run").stdout).toMatch(
    /would stage[^]*\.tidyhook\.yml[^]*gofmt: true/,
  );
  expect({
    gitStatus: repo.status(),
    ".git/hooks/pre-commit exists": repo.exists(".git/hooks/pre-commit"),
  }).toEqual({ gitStatus: "", ".git/hooks/pre-commit exists": false });
});

const MINIFIED = `/*! v5 */\n${"function w(t,e){return t?e+1:void 0}".repeat(200)}\n`;

test("a few scripts in a project of another language get no prettier, and minified ones are excluded", () => {
  const python = bare({ "a.py": "", "b.py": "", "static/menu.js": "" });
  succeed(python.tidyhook("init"));
  expect(toolsOf(python)).toEqual([]);
  const web = bare({ "a.js": TIDY, "public/widgets.js": MINIFIED });
  succeed(web.tidyhook("init"));
  expect({ toolsOf: toolsOf(web), exclude: configOf(web).exclude.at(-1) }).toEqual({
    toolsOf: ["prettier"],
    exclude: "/public/widgets.js",
  });
});

test("the trial and doctor report a tool that fails on every call", () => {
  const repo = bare({ ".oxlintrc.json": "{}\n", "a.js": TIDY, "b.js": TIDY });
  repo.standIn(
    "oxlint",
    '[ "$1" = --version ] && exec echo 1.99.0; echo "Error: unknown flag" >&2; exit 1',
  );
  expect(repo.tidyhook("init").stdout).toMatch(/oxlint does not work yet: .*unknown flag/);
  expect(repo.tidyhook("doctor").stdout).toMatch(/FAIL +oxlint .*unknown flag/);
});

test("settings that a program would not find do not turn it on, and doctor names them", () => {
  const repo = bare({ ".config/.oxlintrc.json": "{}\n", "a.js": TIDY }).install("oxlint");
  succeed(repo.tidyhook("init"));
  expect(toolsOf(repo)).toEqual(["prettier"]);
  repo.stage({ ".tidyhook.yml": "tools: { oxlint: true }\n" });
  expect(repo.tidyhook("doctor").stdout).toMatch(
    /oxlint +it runs without \.config\/\.oxlintrc\.json/,
  );
});

test("settings that a script passes are passed by the hook too, and a dry run leaves nothing", () => {
  const scripts = { lint: "oxlint -c .config/.oxlintrc.json" };
  const repo = bare({
    ".config/.oxlintrc.json": "{}\n",
    "a.js": TIDY,
    "package.json": JSON.stringify({ scripts }),
  }).install("oxlint");
  const everything = () => repo.run(["find", ".git", "../home", "../tmp", "-type", "f"]).stdout;
  const before = everything();
  expect(succeed(repo.tidyhook("init", "--dry-run")).stdout).toContain("Tried on a sample");
  expect(everything()).toBe(before);
  succeed(repo.tidyhook("init"));
  expect(configOf(repo).tools.oxlint).toEqual({ args: ["-c", ".config/.oxlintrc.json"] });
});
