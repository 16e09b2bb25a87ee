import fs from "node:fs";
import { expect, test } from "vitest";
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

const ORIGINS = {
  "a tarball": (from) => from.path(npm(from, "pack").stdout.trim().split("\n").at(-1)),
  "a git URL": (from) => `git+file://${from.root}`,
};

test.each(Object.keys(ORIGINS))(
  "installed from %s, as a dependency and globally, it tidies a commit",
  (origin) => {
    const from = source();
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
      repo.stage({ "a.js": UNTIDY }).commit();
      expect(repo.committed("a.js")).toBe(TIDY);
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
    const manage = (directory, ...args) => {
      const registry = npm(directory, "config", "get", "registry").stdout.trim();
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
    const tarball = npm(repo, "pack", source(repo).root).stdout.trim().split("\n").at(-1);
    manage(repo, ...add, `./${tarball}`);
    npm(repo, "pkg", "set", `scripts.${script}=tidyhook install`);
    manage(repo, "install");
    repo.git("add", "--all");
    repo.commit();

    const clone = repo.at("../clone");
    clone.git("clone", "-q", repo.root, ".");
    for (const gone of [repo.root, repo.path("../tidyhook")]) fs.rmSync(gone, { recursive: true });
    manage(clone, ...again);
    clone.stage({ "a.js": UNTIDY }).commit();
    expect(clone.committed("a.js")).toBe(TIDY);
  },
);

test("a checkout that has not been built says so", () => {
  const { status, stderr } = sandbox().run(["node", source().path("bin/tidyhook.js"), "init"]);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^tidyhook: .* not been built\nRun `npm run build`.*\n$/),
  ]);
});

test("no message or page would fetch the name from npm", () => {
  const pages = fs.readdirSync(`${PROJECT}/docs`).map((name) => `docs/${name}`);
  const fetches =
    /\b(npx|bunx|dlx|npm exec|(npm|pnpm|yarn|bun) (i|install|add)( -[\w-]+)*) tidyhook(?![\w-])/;
  for (const file of ["README.md", "dist/main.cjs", "dist/main-hook.cjs", ...pages])
    expect(fs.readFileSync(`${PROJECT}/${file}`, "utf8").match(fetches)?.[0], file).toBeUndefined();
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
