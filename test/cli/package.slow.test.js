import fs from "node:fs";
import os from "node:os";
import { afterAll, expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { withRegistry } from "../support/registry.js";
import { PROJECT, repository, sandbox, succeed, TIDY, UNTIDY } from "../support/repository.js";

const npm = (directory, ...args) => succeed(withRegistry(directory).run(["npm", ...args]));

/** A git repository with the project's files as they are now, and nothing built or installed. */
function source(beside = sandbox().at("repo")) {
  const copy = beside.at("../tidyhook");
  const listed = copy
    .at(PROJECT)
    .git("-c", "safe.directory=*", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed
    .split("\0")
    .filter((name) => name && fs.existsSync(`${PROJECT}/${name}`))) {
    fs.cpSync(`${PROJECT}/${file}`, copy.path(file));
  }
  copy.git("init", "-q");
  copy.git("add", "--all");
  copy.commit();
  return copy;
}

const packed = fs.mkdtempSync(`${os.tmpdir()}/hooktest-`);
afterAll(() => fs.rmSync(packed, { recursive: true }));

/** Copies the package into a directory, and returns its path there. It is packed only once. */
function tarball(directory) {
  if (fs.readdirSync(packed).length === 0) npm(directory.at(packed), "pack", PROJECT);
  const [name] = fs.readdirSync(packed);
  fs.copyFileSync(`${packed}/${name}`, directory.path(name));
  return `./${name}`;
}

test("the package is under 1 MB, has the files that its scripts name, and can be published", () => {
  const directory = sandbox().at("unpacked");
  const file = tarball(directory);
  expect(fs.statSync(directory.path(file)).size).toBeLessThan(1_000_000);
  expect(fs.readFileSync(`${PROJECT}/package.json`, "utf8")).toContain('"prepare":');
  succeed(directory.run(["tar", "xzf", file]));
  const unpacked = directory.at("package");
  const { scripts, bin, exports } = JSON.parse(unpacked.disk("package.json"));
  const named = JSON.stringify([scripts, bin, Object.values(exports)]).match(
    /[\w./-]+\.js(on)?\b/g,
  );
  expect(named.filter((name) => !unpacked.exists(name))).toEqual([]);
  expect(
    Object.keys(scripts).filter((name) => /^(prepare|(pre|post)?install)$/.test(name)),
  ).toEqual([]);
  // This runs `prepack`. npm warns of each thing in package.json that it has to correct.
  const { stderr } = succeed(unpacked.run(["npm", "publish", "--dry-run", "--offline"]));
  expect(stderr).not.toMatch(/warn .*correct/);
  expect(unpacked.exists("node_modules")).toBe(false);
});

/** Makes commits that need each of the dependencies: prettier, iconv-lite and editorconfig. */
function expectWorkingHook(repo) {
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.committed("a.js")).toBe(TIDY);
  repo.stage({
    ".tidyhook.yml": "tools:\n  whitespace: true\n",
    ".editorconfig":
      "[b.txt]\ntrim_trailing_whitespace = true\n[c.txt]\ntrim_trailing_whitespace = false\n",
    ".gitattributes": "b.txt working-tree-encoding=ISO-8859-2\n",
    "b.txt": Buffer.from("\xb1 \n", "latin1"),
    "c.txt": "c \n",
  });
  repo.commit();
  expect({
    "b.txt on disk": repo.disk("b.txt", "latin1"),
    "c.txt on disk": repo.disk("c.txt"),
  }).toEqual({ "b.txt on disk": "\xb1\n", "c.txt on disk": "c \n" });
}

const ORIGINS = {
  "a tarball": (from) => from.path(tarball(from)),
  "a git URL": (from) => `git+file://${source(from).root}`,
};

test.each(Object.keys(ORIGINS))(
  "installed from %s, as a dependency and globally, it tidies a commit",
  (origin) => {
    const from = sandbox().at("tidyhook");
    const spec = ORIGINS[origin](from);
    const local = repository(
      { ".prettierrc": "{}", "package.json": '{"scripts":{"prepare":"tidyhook install"}}' },
      { install: false },
    );
    npm(local, "install", "--save-dev", spec);
    npm(local, "install");
    const global = repository(undefined, { install: false });
    npm(global, "install", "--global", `--prefix=${global.top}`, spec);
    succeed(global.run(["tidyhook", "install"]));
    fs.rmSync(from.root, { recursive: true });

    for (const repo of [local, global]) {
      expect(repo.disk(".git/hooks/pre-commit")).toContain(repo.top);
      expectWorkingHook(repo);
    }
  },
);

const YARN = `${PROJECT}/test/packages/node_modules/@yarnpkg/cli-dist/bin/yarn.js`;
const PNPM = `${PROJECT}/test/packages/node_modules/pnpm/bin/pnpm.cjs`;
const MANAGERS = {
  npm: { program: ["npm"], add: ["install", "-D"], again: ["ci"], script: "prepare" },
  pnpm: {
    program: ["node", PNPM],
    add: ["add", "-D"],
    again: ["install", "--frozen-lockfile"],
    script: "prepare",
  },
  yarn: {
    program: ["node", YARN],
    add: ["add", "-D"],
    again: ["install", "--immutable"],
    script: "postinstall",
  },
};

test.each(Object.keys(MANAGERS))(
  "with %s, a teammate's fresh clone gets a working hook",
  (name) => {
    const { program, add, again, script } = MANAGERS[name];
    const repo = repository(
      {
        ".prettierrc": "{}",
        ".gitignore": "node_modules\n.yarn\n.pnp.*\n",
        "package.json": '{ "name": "app" }',
      },
      { install: false },
    );
    const registry = npm(repo, "config", "get", "registry").stdout.trim();
    const manage = (directory, ...args) => {
      const env = {
        YARN_ENABLE_TELEMETRY: "0",
        YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
        YARN_NPM_REGISTRY_SERVER: registry,
        YARN_GLOBAL_FOLDER: `${repo.top}/yarn`,
        npm_config_store_dir: `${repo.top}/pnpm`,
      };
      return succeed(
        withRegistry(directory)
          .with(env)
          .run([...program, ...args]),
      );
    };
    manage(repo, ...add, tarball(repo));
    npm(repo, "pkg", "set", `scripts.${script}=tidyhook install`);
    manage(repo, "install");
    repo.git("add", "--all");
    repo.commit();

    const clone = repo.at("../clone");
    clone.git("clone", "-q", repo.root, ".");
    fs.rmSync(repo.root, { recursive: true });
    manage(clone, ...again);
    expectWorkingHook(clone);
  },
);

test("a checkout that has not been built says so", () => {
  const { status, stderr } = sandbox().run(["node", source().path("bin/tidyhook.js"), "init"]);
  expect({ status, stderr }).toEqual({
    status: 2,
    stderr: expect.stringMatching(/^tidyhook: .* not been built\nRun `npm run build`.*\n$/),
  });
});

test("the README's quick start works as it is written", () => {
  const readme = fs.readFileSync(`${PROJECT}/README.md`, "utf8");
  const block = (kind) => new RegExp(`\`\`\`${kind}\n([^]*?)\`\`\``).exec(readme)[1];
  const repo = repository(
    { "package.json": "{}\n", ".gitignore": "node_modules\n" },
    { install: false },
  );
  source(repo);
  succeed(withRegistry(repo).run(["sh", "-ec", block("sh")]));
  const commands = block("console").match(/(?<=^\$ ).*/gm);
  const transcript = commands.map(
    (line) => `$ ${line}\n${succeed(repo.run(["sh", "-c", line])).output}`,
  );
  expect(transcript.join("")).toBe(block("console"));
  expect(repo.status()).toBe(" M cart.js\n");
});

test("the demo shows a partly staged file before and after", () => {
  const { stdout } = succeed(sandbox().run([process.execPath, `${PROJECT}/scripts/demo.js`]));
  expect(stdout).toMatch(
    /total\(items\)\{[^]*your unstaged edits are kept[^]*total\(items\) \{[^]*\+console\.log\("not ready/,
  );
});
/** A directory with every program of PATH, other than Node and its package managers. */
function withoutNode(directory) {
  fs.mkdirSync(directory);
  const seen = new Set(["node", "nodejs", "npm", "npx", "tidyhook", "prettier"]);
  for (const from of process.env.PATH.split(":").filter((each) => fs.existsSync(each)))
    for (const name of fs.readdirSync(from))
      if (!seen.has(name) && seen.add(name))
        fs.symlinkSync(`${from}/${name}`, `${directory}/${name}`);
  return directory;
}

testWith("perltidy")(
  "the archive sets a project up and tidies a commit, with no Node installed",
  () => {
    const base = repository({ ".prettierrc": "{}\n", ".perltidyrc": "" }, { install: false });
    const { top } = base;
    const built = succeed(
      withRegistry(base).run([process.execPath, `${PROJECT}/scripts/standalone.js`, top]),
    );
    const archive = built.stdout.trim();
    succeed(base.run(["tar", "-xzf", archive, "-C", top]));
    const unpacked = archive.replace(".tar.gz", "");
    fs.symlinkSync(`${unpacked}/bin/tidyhook`, `${top}/bin/tidyhook`);
    const programs = withoutNode(`${top}/programs`);
    const repo = base.with({ PATH: `${top}/bin:${programs}` });
    expect(repo.run(["sh", "-c", "command -v node"]).stdout).toBe("");

    succeed(repo.run(["tidyhook", "init"]));
    repo.stage({ "a.js": UNTIDY, "a.pl": "my $a=1;\n" }).commit();
    repo.with({ PATH: programs }).stage({ "b.js": UNTIDY }).commit();

    expect({
      prettier: repo.committed("a.js"),
      perltidy: repo.committed("a.pl"),
      withoutLauncher: repo.committed("b.js"),
      licence: repo.disk(`../${unpacked.split("/").at(-1)}/node/LICENSE`),
    }).toEqual({
      prettier: TIDY,
      perltidy: "my $a = 1;\n",
      withoutLauncher: TIDY,
      licence: expect.stringContaining("Node.js"),
    });
  },
);
