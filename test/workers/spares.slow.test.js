// A spare worker has loaded a project's code before the commit. It must never give a stale result.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { PROJECT, repositoryWith, succeed, until } from "../support/repository.js";
import { serverStatus } from "../support/warm-server.js";

const PATIENT = { NODE_OPTIONS: `--require=${PROJECT}/test/support/patient.cjs` };

async function warmed(tool, files, install = () => undefined) {
  const repo = repositoryWith(
    { [tool]: true },
    { ".gitignore": "node_modules\n", "a.js": "", ...files },
  ).with(PATIENT);
  if (tool === "eslint") repo.install("eslint", { from: "." });
  install(repo);
  succeed(repo.tidyhook("warm", "on"));
  await spareIsReady(repo);
  return repo;
}

const spareIsReady = (repo) => until(async () => (await serverStatus(repo)).spares === 1);

function lastCommit(repo, text = "word;\n", name = "a.js") {
  const { stderr } = succeed(repo.stage({ [name]: text }).tidyhook("pre-commit", "--verbose"));
  return { text: repo.staged(name), isWarm: stderr.includes("'(warm)' spare") };
}

/** Tidies a file, and waits for the next spare to have loaded. */
async function commit(repo, text, name) {
  const result = lastCommit(repo, text, name);
  await spareIsReady(repo);
  return result;
}

/** For each tool: a config that replaces `word` with what the expression gives, at the time of loading. */
const CONFIGS = {
  eslint: (imports, expression) => ({
    "eslint.config.mjs": `${imports}
      const text = ${expression};
      const create = (context) => ({
        "Identifier[name=word]": (node) =>
          context.report({ node, message: "word", fix: (fixer) => fixer.replaceText(node, text) }),
      });
      const plugins = { own: { rules: { word: { meta: { fixable: "code" }, create } } } };
      export default [{ plugins, rules: { "own/word": 2 } }];`,
  }),
  prettier: (imports, expression) => ({
    "prettier.config.mjs": `${imports}
      const text = ${expression};
      const own = { astFormat: "own", parse: (source) => ({ source }), locStart: () => 0, locEnd: () => 0 };
      const print = ({ node }) => node.source.replace(/^word/, text);
      export default { parser: "own", plugins: [{ parsers: { own }, printers: { own: { print } } }] };`,
  }),
};

const packageOf = (directory, word) => ({
  [`${directory}/package.json`]: "{}",
  [`${directory}/index.js`]: `module.exports = "${word}";`,
});

const REQUIRE = `import { createRequire } from "node:module";
  const require = createRequire(import.meta.url);
  const orOne = (read) => { try { return read(); } catch { return "one"; } };`;
const OTHER_READERS = [
  [
    "an env file",
    'orOne(() => (process.loadEnvFile("d/env"), process.env.WORD))',
    "d/env",
    "WORD=two",
  ],
  ["an optional require", 'orOne(() => require("./d/e/w"))', "d/e/w.js", 'module.exports = "two";'],
  ["an optional import", 'await import("./d/w.mjs").then(() => "two", () => "one")', "d/w.mjs", ""],
  [
    "a native realpath",
    'orOne(() => require("fs").realpathSync.native("d/w") && "two")',
    "d/w",
    "",
  ],
];

describe.each(Object.keys(CONFIGS))("%s", (tool) => {
  const config = CONFIGS[tool];
  const READ = 'import { existsSync, readdirSync, readFileSync } from "node:fs";';

  test.each([
    ["the config", config("", '"one"'), (repo) => repo.seed(config("", '"two"'))],
    [
      "a module that the config imports",
      {
        ...config('import w from "./w.mjs";', "w"),
        "w.mjs": 'export { default } from "./x.cjs";',
        "x.cjs": 'module.exports = "one";',
      },
      (repo) => repo.seed({ "x.cjs": 'module.exports = "two";' }),
    ],
    [
      "JSON that it imports",
      { ...config('import w from "./w.json" with { type: "json" };', "w"), "w.json": '"one"' },
      (repo) => repo.seed({ "w.json": '"two"' }),
    ],
    [
      "a file that it reads",
      { ...config(READ, 'readFileSync("d/w", "utf8")'), "d/w": "one" },
      (repo) => repo.seed({ "d/w": "two" }),
    ],
    [
      "a file that it missed",
      { ...config(READ, 'existsSync("d/w") ? "two" : "one"'), "d/other": "" },
      (repo) => repo.seed({ "d/w": "" }),
    ],
    ...(tool === "eslint" ? OTHER_READERS : []).map(([what, expression, name, text]) => [
      what,
      { ...config(REQUIRE, expression), "d/other": "" },
      (repo) => repo.seed({ [name]: text }),
    ]),
    [
      "a directory that it lists",
      { ...config(READ, 'readdirSync("d").at(-1)'), "d/one": "" },
      (repo) => repo.seed({ "d/two": "" }),
    ],
    [
      "a variable that it reads",
      config("", 'process.env.WORD ?? "one"'),
      (repo) => (repo.env.WORD = "two"),
    ],
  ])("a change to %s counts", async (_, files, change) => {
    const repo = await warmed(tool, files);
    expect(await commit(repo)).toEqual({ text: "one;\n", isWarm: true });
    change(repo);
    expect(await commit(repo)).toEqual({ text: "two;\n", isWarm: false });
    expect(lastCommit(repo)).toEqual({ text: "two;\n", isWarm: true });
  });

  test("a plugin that is patched, or whose link leads to a new version, counts", async () => {
    const link = (repo, version) => {
      repo.write(packageOf(`node_modules/.pnpm/${version}/node_modules/plugin`, version));
      fs.rmSync(repo.path("node_modules/plugin"), { force: true });
      fs.symlinkSync(`.pnpm/${version}/node_modules/plugin`, repo.path("node_modules/plugin"));
    };
    const repo = await warmed(tool, config('import w from "plugin";', "w"), (it) =>
      link(it, "one"),
    );
    expect(await commit(repo)).toEqual({ text: "one;\n", isWarm: true });
    link(repo, "two");
    expect((await commit(repo)).text).toBe("two;\n");
    repo.write({ "node_modules/plugin/index.js": 'module.exports = "six";' });
    expect(lastCommit(repo).text).toBe("six;\n");
  });

  test("a config that starts a program is loaded anew each time", async () => {
    const imports = 'import { execSync } from "node:child_process";';
    const repo = await warmed(tool, {
      ...config(imports, 'String(execSync("cat d/w"))'),
      "d/w": "one",
    });
    expect(lastCommit(repo.seed({ "d/w": "two" }))).toEqual({ text: "two;\n", isWarm: false });
  });

  test("so is one that imports a name that it has computed", async () => {
    const repo = await warmed(
      tool,
      config("", 'await import("./d/" + "w.mjs").then(() => "two", () => "one")'),
    );
    expect(lastCommit(repo)).toEqual({ text: "one;\n", isWarm: false });
  });

  test("a variable that it has not read does not matter, and a spare that has died is replaced", async () => {
    const repo = await warmed(tool, config("", "`pid${process.pid}`"));
    repo.env.GIT_AUTHOR_DATE = "2020-01-01T00:00:00Z";
    const first = await commit(repo);
    expect(first.isWarm).toBe(true);
    const [, server] = /process (\d+), with 1 spare/.exec(repo.tidyhook("warm", "status").stdout);
    succeed(repo.run(["pkill", "-KILL", "-P", server]));
    const second = await commit(repo);
    expect(second).toEqual({ text: expect.stringMatching(/^pid\d+;/), isWarm: false });
    expect(lastCommit(repo).isWarm).toBe(true);
  });
});

test("typed rules see a type that has changed in another file", async () => {
  const files = {
    "tsconfig.json": '{ "compilerOptions": { "strict": true, "types": [], "lib": ["es5"] } }',
    "eslint.config.mjs": `import typescript from "typescript-eslint";
      export default [{
        ...typescript.configs.base,
        files: ["*.ts"],
        languageOptions: { parser: typescript.parser, parserOptions: { projectService: true } },
        rules: { "@typescript-eslint/no-unnecessary-type-assertion": 2 },
      }];`,
    "b.ts": "export declare const b: string;\n",
    "use.ts": "",
  };
  const repo = await warmed("eslint", files, (it) => it.link("typescript-eslint", "."));
  const text = 'import { b } from "./b";\nexport const a = b as string;\n';
  expect(await commit(repo, text, "use.ts")).toEqual({
    text: text.replace(" as string", ""),
    isWarm: true,
  });
  repo.seed({ "b.ts": "export declare const b: unknown;\n" });
  expect(lastCommit(repo, text, "use.ts")).toEqual({ text, isWarm: true });
});
