// init --yes
import fs from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { PROJECT, repository, succeed, TIDY, UNTIDY } from "../support/repository.js";

const json = (data) => `${JSON.stringify(data, undefined, 2)}\n`;
const OURS = "tidyhook install || exit 0";
const MANIFEST = {
  private: true,
  scripts: { prepare: "husky && tsc -b", staged: "lint-staged" },
  devDependencies: { husky: "9", "lint-staged": "15" },
  "lint-staged": { "*.js": "prettier --write" },
};

function withHusky(files) {
  const repo = repository(
    { "package.json": json(MANIFEST), ".husky/pre-commit": "npm run staged\n", ...files },
    { install: false },
  );
  succeed(repo.run([process.execPath, `${PROJECT}/test/packages/node_modules/husky/bin.js`]));
  return repo;
}

function withLefthook(config, files) {
  const repo = repository({ "lefthook.yml": json(config), ...files }, { install: false });
  return repo.write({ ".git/hooks/pre-commit": '#!/bin/sh\ncall_lefthook run "pre-commit"\n' });
}
const CHECK = { "pre-commit": { jobs: [{ name: "check", run: "true" }] } };

test("one command switches from husky and lint-staged, and undo takes it back", () => {
  const repo = withHusky();
  const all = () => ({
    ...repo.state(),
    hooksPath: repo.run(["git", "config", "core.hooksPath"]).stdout,
    hasOurHook: repo.exists(".git/hooks/pre-commit"),
  });
  const before = all();
  succeed(repo.tidyhook("init", "--yes", "--dry-run"));
  expect(all()).toEqual(before);

  const { stdout } = succeed(repo.tidyhook("init", "--yes"));
  expect(stdout).toMatch(/one step is left:\n +1\. Run: npm uninstall husky lint-staged\n/);
  expect(repo.status()).toBe("D  .husky/pre-commit\nA  .tidyhook.yml\nM  package.json\n");
  expect(repo.disk("package.json")).toBe(
    json({ ...MANIFEST, scripts: { prepare: `tsc -b && (${OURS})` }, "lint-staged": undefined }),
  );
  succeed(repo.tidyhook("undo"));
  expect(all()).toEqual(before);

  succeed(repo.tidyhook("undo", "2"));
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.committed("a.js")).toBe(TIDY);
  repo.git("checkout", "-q", "HEAD~");
  expect(repo.stage({ a: "" }).commit().output).toMatch(
    /config for husky, whose checks no longer run/,
  );
});

test("undo gives the hooks back also if package.json has been edited since", () => {
  const repo = withHusky();
  succeed(repo.tidyhook("init", "--yes"));
  expect(repo.write({ "package.json": "{}\n" }).tidyhook("undo").status).toBe(1);
  expect(repo.git("config", "core.hooksPath")).toBe(".husky/_\n");
});

test("an unstaged edit of the very script stops the switch", () => {
  const scripts = { ...MANIFEST.scripts, prepare: "husky && node unstaged.js" };
  const repo = withHusky().write({ "package.json": json({ ...MANIFEST, scripts }) });
  expect(repo.tidyhook("init", "--yes").stderr).toMatch(/unstaged edits to the script "prepare"/);
  expect(repo.status()).toBe(" M package.json\n");
});

test("a hook that another hook calls stays, and one that git wakes up is named", () => {
  const repo = withHusky({ ".husky/pre-merge-commit": "sh .husky/pre-commit\n" });
  const { output } = succeed(
    repo.write({ ".git/hooks/commit-msg": "#!/bin/sh\n" }).tidyhook("init", "--yes"),
  );
  expect(repo.exists(".husky/pre-commit")).toBe(true);
  expect(output).toMatch(/commit-msg again, now that core\.hooksPath is gone/);
});

test("unstaged edits of package.json stay on disk, and out of the index", () => {
  const repo = withHusky().write({ "package.json": json({ name: "unstaged", ...MANIFEST }) });
  succeed(repo.tidyhook("init", "--yes"));
  const [staged, onDisk] = [repo.staged("package.json"), repo.disk("package.json")].map(JSON.parse);
  expect(onDisk).toEqual({ name: "unstaged", ...staged });
  expect(Object.keys(staged)).toEqual(["private", "scripts", "devDependencies"]);
});

test("what a workflow or a script still uses stays, and is named", () => {
  const repo = withHusky({
    ".github/workflows/lint.yml": "steps:\n  - run: npm run staged\n",
    "tools/setup.sh": "npx husky\n",
  });
  const { stdout } = succeed(repo.tidyhook("init", "--yes"));
  expect(stdout).toMatch(/husky's hooks are still installed by tools\/setup\.sh/);
  expect(stdout).toMatch(/lint-staged and its config stay, for the script "staged"/);
  expect(stdout).not.toContain("npm uninstall");
  expect(JSON.parse(repo.staged("package.json"))).toHaveProperty("lint-staged");
});

test("with a config that CI needs, the hooks are still replaced, and teammates are told how", () => {
  const repo = withLefthook(CHECK, { ".gitlab-ci.yml": "script: lefthook run pre-commit\n" });
  const theirs = repo.disk(".git/hooks/pre-commit");
  const { stdout } = succeed(repo.tidyhook("init", "--yes"));
  expect(stdout).toMatch(/\.gitlab-ci\.yml[^]*Each teammate runs `tidyhook install --force`/);
  expect(repo.status()).toBe("A  .tidyhook.yml\n");
  repo.commit();
  succeed(repo.tidyhook("uninstall"));
  expect(repo.disk(".git/hooks/pre-commit")).toBe(theirs);
});

test("the old hooks stay until the user has seen what is left out", () => {
  const jobs = [...CHECK["pre-commit"].jobs, { run: "ask", interactive: true }];
  const repo = withLefthook({ "pre-commit": { jobs } });
  expect(repo.tidyhook("init", "--yes")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("part of them is left out"),
  });
  expect(repo.status()).toBe("A  .tidyhook.yml\n");
  succeed(repo.tidyhook("init", "--yes"));
  expect(repo.status()).toBe("A  .tidyhook.yml\nD  lefthook.yml\n");
});

test("an old config stays if the team's own .tidyhook.yml lacks its tools", () => {
  const repo = withLefthook(CHECK, { ".tidyhook.yml": "tools: { whitespace: true }\n" });
  expect(repo.tidyhook("init", "--yes").status).toBe(2);
  expect(repo.status()).toBe("");
});

test("a hook of the user's own stops the switch before anything is changed", () => {
  const repo = withLefthook(CHECK).write({ ".git/hooks/pre-commit": "#!/bin/sh\nmine\n" });
  expect(repo.tidyhook("init", "--yes").stderr).toMatch(/nothing was changed\n.*--chain/s);
  expect(repo.status()).toBe("");
});

test("a new project gets the script, and its tarball is staged as it is", () => {
  const manifest = { private: true, scripts: { prepare: "tsc -b" } };
  const repo = repository(
    { "package.json": json(manifest), ".gitattributes": "* text eol=lf", ".gitignore": "*.tgz\n" },
    { install: false },
  );
  const tarball = "tidyhook-1.2.3.tgz";
  repo.write({
    "package.json": json({ ...manifest, devDependencies: { tidyhook: `file:${tarball}` } }),
    "package-lock.json": json({ resolved: tarball }),
  });
  fs.writeFileSync(repo.path(tarball), "\x1f\0\r\n");
  repo.git("add", "--force", tarball);
  expect(repo.tidyhook("init").stdout).toContain(`Git takes ${tarball} for text`);
  succeed(repo.tidyhook("init", "--yes"));
  repo.commit();
  expect({
    tarball: repo.committed(tarball),
    prepare: JSON.parse(repo.committed("package.json")).scripts.prepare,
    status: repo.status(),
  }).toEqual({ tarball: "\x1f\0\r\n", prepare: `tsc -b && (${OURS})`, status: "" });
});

test("each package of a monorepo gets presets, in its own order and with its own options", () => {
  const repo = repository(
    {
      ".lintstagedrc.json": json({ "*.js": "prettier --write --no-semi" }),
      "web/.lintstagedrc.json": json({ "*.js": ["sed -i s/a/b/", "prettier --write"] }),
      "api/.lintstagedrc.json": json({ "*.js": "prettier --write" }),
      "api/package.json": "{}",
      "api/.prettierignore": "old.js\n",
    },
    { install: false },
  );
  succeed(repo.tidyhook("init", "--yes"));
  expect(parse(repo.staged(".tidyhook.yml")).packages).toEqual(["api", "web"]);
  const expected = {
    "a.js": "const a = 1\n",
    "web/a.js": "const b = 1;\n",
    "api/a.js": TIDY,
    "api/old.js": UNTIDY,
  };
  const paths = Object.keys(expected);
  repo.stage(Object.fromEntries(paths.map((path) => [path, UNTIDY]))).commit();
  expect(Object.fromEntries(paths.map((path) => [path, repo.committed(path)]))).toEqual(expected);
});

test("a command waits for an earlier one that may build, and not for a known check", () => {
  const repo = withHusky({ ".husky/pre-push": "npx eslint .\nmake\nnpx vitest run\n" });
  succeed(repo.tidyhook("init", "--yes"));
  const { tools } = parse(repo.staged(".tidyhook.yml"));
  expect({
    "eslint tools after": tools.eslint.after,
    "make tools after": tools.make.after,
    "vitest tools after": tools.vitest.after,
  }).toEqual({
    "eslint tools after": undefined,
    "make tools after": undefined,
    "vitest tools after": "make",
  });
});

test("the settings of a sample project among the tests turn no tool on", () => {
  const repo = repository(
    {
      "test/sample/.prettierrc": "{}\n",
      "examples/a/pyproject.toml": "[tool.black]\n",
      "pyproject.toml": "[tool.isort]\n",
      "a.py": "",
    },
    { install: false },
  );
  repo.tidyhook("init");
  const { tools } = parse(repo.staged(".tidyhook.yml"));
  expect(Object.keys(tools).filter((name) => tools[name])).toEqual([
    "isort",
    "conflict-markers",
    "file-names",
  ]);
  repo.with({ SKIP: "isort" }).stage({ "a.js": UNTIDY }).commit();
  expect(repo.committed("a.js")).toBe(UNTIDY);
});

test("a hook that git ignores is named, and neither translated nor removed", () => {
  const repo = withHusky({ ".gitignore": ".husky/post-merge\n" });
  repo.write({ ".husky/post-merge": "echo my-token\n" });
  expect(repo.tidyhook("init", "--yes").output).toMatch(/post-merge[^]*yours\s+alone/);
  succeed(repo.tidyhook("init", "--yes"));
  expect(repo.disk(".tidyhook.yml")).not.toContain("my-token");
  expect(repo.disk(".husky/post-merge")).toBe("echo my-token\n");
});

test("pre-commit's config in a subdirectory is named, and no tools are guessed in its place", () => {
  const files = { "api/pyproject.toml": "", "api/.pre-commit-config.yaml": "repos: []\n" };
  const repo = repository(files, { install: false });
  const { output } = repo.run(["sh", "-c", `cd api && node ${PROJECT}/bin/tidyhook.js init`]);
  expect(output).toMatch(/not at the top[^]*cwd: api/);
});

test.each([
  [{ precommit: "npm run staged", staged: "lint-staged --quiet", prepush: "true" }, []],
  [{ precommit: "git --version", prepush: "npm run precommit" }, ["precommit"]],
  [{ precommit: "lint-staged", prepush: "git --version", push: "x" }, ["prepush", "push"]],
])("a switch from husky 0.14 removes it, and what it can of %j", (scripts, kept) => {
  const devDependencies = { husky: "^0.14.3", "lint-staged": "7" };
  const manifest = json({ ...MANIFEST, scripts, devDependencies });
  const repo = repository({ "package.json": manifest }, { install: false });
  expect(succeed(repo.tidyhook("init", "--yes")).stdout).toContain("npm uninstall husky");
  expect(Object.keys(JSON.parse(repo.disk("package.json")).scripts)).toEqual([...kept, "prepare"]);
});

test("husky 0.14's hooks are replaced, also beside a script that is not a string", () => {
  const scripts = { precommit: "true", postinstall: "husky", "//": ["a comment"] };
  const repo = repository(
    { "package.json": json({ scripts, devDependencies: { husky: "0.14.3" } }) },
    { install: false },
  );
  succeed(
    repo.write({ ".git/hooks/pre-commit": "#!/bin/sh\n#husky 0.14.3\n" }).tidyhook("init", "--yes"),
  );
  expect(repo.disk(".git/hooks/pre-commit")).toContain("tidyhook");
  expect(JSON.parse(repo.disk("package.json")).scripts).toEqual({
    "//": ["a comment"],
    prepare: OURS,
  });
});
