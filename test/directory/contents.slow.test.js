// What a tool finds in the snapshot, and that nothing it does there reaches the real project.
import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { withRegistry } from "../support/registry.js";
import { PROJECT, repositoryWith, shell, succeed, UNTIDY } from "../support/repository.js";
import { probing } from "./contents.support.js";

test("no git command there reaches the real index or refs", () => {
  const { repo, probe } = probing({ a: "a\n" });
  probe("git rm -q a; git commit -qm Inner; git tag inner; git branch other; git config a.b c");
  expect({
    "git for-each-ref --format=%(refname)": repo.git("for-each-ref", "--format=%(refname)"),
    "git log --format=%s": repo.git("log", "--format=%s"),
  }).toEqual({
    "git for-each-ref --format=%(refname)": "refs/heads/main\n",
    "git log --format=%s": "Change\nStart\n",
  });
  expect({
    committed: repo.committed("a"),
    "has b = c": repo.disk(".git/config").includes("b = c"),
  }).toEqual({ committed: "a\n", "has b = c": false });
});

test("a submodule is a copy", () => {
  const { repo, see } = probing();
  const other = repo.at("../other");
  other.git("init", "-q");
  other.stage({ a: "a\n" }).commit();
  repo.git("-c", "protocol.file.allow=always", "submodule", "-q", "add", other.root, "sub");
  expect({ see: see("cat sub/a; echo x >sub/a"), onDisk: repo.disk("sub/a") }).toEqual({
    see: "a\n",
    onDisk: "a\n",
  });
});

test("large build output is left out, and only a failure that names it is told so", () => {
  const repo = repositoryWith(
    { x: { run: ["ls", "target/big"] }, y: { run: shell("echo the target is 3; false") } },
    { ".gitignore": "target\n" },
  );
  fs.truncateSync(repo.write({ "target/big": "" }).path("target/big"), 101 * 2 ** 20);
  repo.stage({ a: "" });
  expect(repo.with({ SKIP: "y" }).tryCommit().output).toMatch(
    /Left out .*: target\/ \(too large\).*`in-place: true`/,
  );
  expect(repo.with({ SKIP: "x" }).tryCommit().output).not.toMatch(/copy|in-place/);
});

test("a formatter that reads only its input gets no snapshot, but ignored settings", () => {
  const format = shell("cat .python-version -");
  const repo = repositoryWith(
    { x: { include: "a", format } },
    { ".gitignore": ".python-version\n" },
  );
  repo.write({ ".python-version": "3\n" }).stage({ a: "a\n" }).commit();
  expect({ committed: repo.committed("a"), snapshots: repo.snapshots() }).toEqual({
    committed: "3\na\n",
    snapshots: [],
  });
});

test("a fixer that changes the working tree, and not its copy, stops the commit", () => {
  const repo = repositoryWith({
    x: { include: "a", fix: shell('cd "$TIDYHOOK_ROOT"; sed -i s/a/b/ "$@"') },
  });
  expect(repo.stage({ a: "a\n" }).tryCommit()).toMatchObject({
    status: 1,
    output: expect.stringMatching(/a +x +changed on disk while the tool ran[^]*in-place/),
  });
});

test.each(["node_modules/.bin", ".venv/bin", "web/node_modules/.bin", "../node_modules/.bin"])(
  "a program in %s is found",
  (bin) => {
    const repo = repositoryWith({ x: { include: "web/*.js", lint: ["house-lint"] } });
    repo.write({ [`${bin}/house-lint`]: "#!/bin/sh\necho found; exit 1\n" });
    expect(repo.stage({ "web/a.js": "" }).tryCommit().output).toContain("found");
  },
);

test("tsc -b has build info of its own, and sees what a framework has generated", () => {
  const compilerOptions = {
    noEmit: true,
    incremental: true,
    types: [],
    lib: ["es5"],
    tsBuildInfoFile: "node_modules/.tmp/a.tsbuildinfo",
  };
  const repo = repositoryWith(
    { types: { run: ["tsc", "-b"] } },
    {
      ".gitignore": "node_modules\n.kit\n",
      "tsconfig.json": JSON.stringify({ extends: "./.kit/base.json", compilerOptions }),
      "b.ts": "export const b = 1;\n",
    },
  ).install("typescript", { from: "." });
  repo.write({ ".kit/base.json": "{}", "b.ts": "export const b: string = 1;\n" });
  repo.stage({ "a.ts": "export const a = 1;\n" }).commit();
  expect(repo.run(["node_modules/.bin/tsc", "-b"]).stdout).toContain("b.ts(1,14)");
});

test("pnpm does not reinstall there", () => {
  const repo = repositoryWith(
    { x: { run: ["pnpm", "run", "lint"] } },
    {
      ".gitignore": "node_modules\n",
      "package.json": JSON.stringify({
        scripts: { lint: "node -r web -e 0", preinstall: 'echo >>"$HOME/installs"' },
        dependencies: { web: "workspace:*" },
      }),
      "pnpm-workspace.yaml":
        "packages: [web]\nupdateNotifier: false\noffline: true\nverifyDepsBeforeRun: install\n",
      "web/package.json": '{ "name": "web" }',
      "web/index.js": "",
    },
  ).standIn("pnpm", `exec node ${PROJECT}/test/packages/node_modules/pnpm/bin/pnpm.cjs "$@"`);
  succeed(repo.run(["pnpm", "install"]));
  repo.stage({ a: "" }).commit();
  expect({
    onDisk: repo.disk("../home/installs"),
    realpathSync: fs.realpathSync(repo.path("node_modules/web")),
  }).toEqual({ onDisk: "\n", realpathSync: repo.path("web") });
});

test("under Yarn Plug'n'Play, the project's own prettier and ESLint are used", () => {
  const plain = repositoryWith(
    { eslint: true, prettier: true },
    {
      ".gitignore": ".pnp.*\n.yarn\n",
      "yarn.lock": "",
      "package.json": JSON.stringify({
        devDependencies: { prettier: "2.8.8", eslint: "^9", "@eslint/js": "^9" },
      }),
      ".prettierrc": "printWidth: 20",
      "eslint.config.mjs":
        'import js from "@eslint/js"; export default [js.configs.recommended, { rules: { "prefer-const": 2 } }];',
    },
  );
  const registry = succeed(
    withRegistry(plain).run(["npm", "config", "get", "registry"]),
  ).stdout.trim();
  const yarn = {
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_GLOBAL_FOLDER: plain.path("../yarn"),
    YARN_ENABLE_TELEMETRY: "0",
    YARN_ENABLE_SCRIPTS: "0",
    YARN_ENABLE_IMMUTABLE_INSTALLS: "0",
  };
  succeed(
    withRegistry(plain)
      .with(yarn)
      .run(["node", `${PROJECT}/test/packages/node_modules/@yarnpkg/cli-dist/bin/yarn.js`]),
  );
  plain.stage({ "a.js": "let first = 1; Math.max(first, first, first)\n" }).commit();
  // Version 3 would add a comma after the last argument.
  expect(plain.committed("a.js")).toBe(
    "const first = 1;\nMath.max(\n  first,\n  first,\n  first\n);\n",
  );
});

test.each([
  ["^2.8.0", 2, /package\.json +prettier +depends on prettier \^2\.8\.0, which is not installed/],
  ["^3.0.0", 0, /not installed; tidyhook's own 3\.\S+ was used/],
])("prettier %s is wanted and not installed: exit code %i", (prettier, status, message) => {
  const repo = repositoryWith(
    { prettier: true },
    { "package.json": JSON.stringify({ devDependencies: { prettier } }) },
  );
  expect(repo.stage({ "a.js": UNTIDY }).tidyhook("pre-commit")).toMatchObject({
    status,
    output: expect.stringMatching(message),
  });
});

testWith("perlcritic", "perltidy")("perlcritic finds a file that its profile names", () => {
  const profile =
    "only = 1\n[CodeLayout::RequireTidyCode]\nseverity = 5\nperltidyrc = xt/tidy.rc\n";
  const repo = repositoryWith({}, { ".perlcriticrc": profile, "xt/tidy.rc": "-i=2\n" });
  repo.stage({ "a.pl": "if (1) {\n  print 1;\n}\n" }).commit();
  expect(repo.stage({ "a.pl": "if (1) {\n    print 1;\n}\n" }).tryCommit().output).toContain(
    "RequireTidyCode",
  );
});
