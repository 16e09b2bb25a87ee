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
});

test("the demo shows a partly staged file before and after", () => {
  const { stdout } = succeed(sandbox().run([process.execPath, `${PROJECT}/scripts/demo.js`]));
  expect(stdout).toMatch(
    /total\(items\)\{[^]*your unstaged edits are kept[^]*total\(items\) \{[^]*\+console\.log\("not ready/,
  );
});
