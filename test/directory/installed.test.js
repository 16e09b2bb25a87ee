// Installed packages and dependencies are in the snapshot, and lead to the staged code.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell } from "../support/repository.js";

/** Commits, and returns what `code` printed in the hook. */
function seenBy(repo, code, env = {}) {
  repo
    .stage({ note: `${code}\n` })
    .with({ CODE: code, ...env })
    .commit();
  return String(repo.disk("../home/seen"));
}

const probing = (files) =>
  repositoryWith({ x: { run: shell('eval "$CODE" >"$HOME/seen"') } }, files);

testWith("python3")("editable installs and console scripts load the staged code", () => {
  const repo = probing({
    ".gitignore": "env\n__pycache__\n",
    "src/a.py": "print('staged')\n",
    "lib/b.py": "print('staged')\n",
  });
  execFileSync("python3", ["-m", "venv", "--without-pip", repo.path("env")]);
  const site = `env/lib/${fs.readdirSync(repo.path("env/lib"))[0]}/site-packages`;
  repo.write({
    [`${site}/a.pth`]: `${repo.path("src")}\nimport __editable___b_finder\n`,
    [`${site}/__editable___b_finder.py`]: `import sys\nsys.path.append('${repo.path("lib")}')\n`,
    "env/bin/show": `#!${repo.path("env/bin/python")}\nimport a, b\n`,
    "src/a.py": "print('unstaged')\n",
    "lib/b.py": "print('unstaged')\n",
  });
  fs.chmodSync(repo.path("env/bin/show"), 0o755);
  expect(String(execFileSync(repo.path("env/bin/show")))).toBe("unstaged\nunstaged\n");
  const PATH = `${repo.path("env/bin")}:${process.env.PATH}`;
  expect(seenBy(repo, "show; python -c 'import a'", { PATH })).toBe("staged\n".repeat(3));
});

testWith("composer")("a vendor directory that is too large to copy loads the staged code", () => {
  const php = (name, text) => `<?php class ${name} { const TEXT = "${text}\\n"; }\n`;
  const source = (url, symlink) => ({ type: "path", url, options: { symlink } });
  const repo = probing({
    ".gitignore": "vendor\ncomposer.lock\n",
    "composer.json": JSON.stringify({
      autoload: { classmap: ["A.php"] },
      repositories: [source("b", true), source("runner", false), { "packagist.org": false }],
      require: { "own/b": "*", "own/runner": "*" },
    }),
    "A.php": php("A", "staged"),
    "b/composer.json": '{"name":"own/b","version":"1.0","autoload":{"classmap":["B.php"]}}',
    "b/B.php": php("B", "staged"),
    "runner/composer.json": '{"name":"own/runner","version":"1.0","bin":["show"]}',
    "runner/show": '<?php require __DIR__ . "/../../autoload.php"; echo A::TEXT, B::TEXT;\n',
  });
  const env = { ...process.env, COMPOSER_DISABLE_NETWORK: "1", COMPOSER_HOME: repo.path("../c") };
  execFileSync("composer", ["install", "-qn", "--no-scripts"], { cwd: repo.path("."), env });
  repo.write({ "A.php": php("A", "unstaged"), "b/B.php": php("B", "unstaged") });
  fs.truncateSync(repo.write({ "vendor/x/y/big": "" }).path("vendor/x/y/big"), 101 * 2 ** 20);
  fs.appendFileSync(repo.path("vendor/composer/autoload_static.php"), " ".repeat(2 ** 20));
  expect(seenBy(repo, "php vendor/bin/show")).toBe("staged\nstaged\n");
});

test.each(["node_modules/@a/setup", "node_modules/.pnpm/setup@1/node_modules/@a/setup"])(
  "the real path of Vitest's setup file in %s is in the snapshot",
  (home) => {
    const repo = probing({
      "web/vitest.config.js": 'export default { test: { setupFiles: ["@a/setup/vitest"] } };\n',
    });
    repo.write({ [`${home}/vitest.js`]: "", "node_modules/vitest/index.js": "" });
    fs.mkdirSync(repo.path("node_modules/@a"), { recursive: true });
    if (home.includes(".pnpm")) fs.symlinkSync(repo.path(home), repo.path("node_modules/@a/setup"));
    const [top, real] = seenBy(repo, "pwd -P; cd node_modules/@a/setup; pwd -P").split("\n");
    expect(real).toBe(`${top}/${home}`);
  },
);

test("it has empty directories and git checkouts, and a worktree is named as left out", () => {
  const repo = probing({ ".gitignore": "deps\ntmp\n" });
  repo.write({ "deps/icons/lib": "icons\n" }).git("init", "-q", "deps/icons");
  repo.git("worktree", "add", "-q", "--detach", "deps/other");
  fs.mkdirSync(repo.path("tmp"));
  const code = "ls deps; git -C deps/icons status -s; ls tmp && touch tmp/output";
  expect(seenBy(repo, code)).toBe("icons\n?? lib\n");
  expect(seenBy(repo, "ls tmp")).toBe("");
  fs.rmdirSync(repo.path("tmp"));
  const { output } = repo.stage({ note: "" }).with({ CODE: "ls deps/other/a" }).tryCommit();
  expect(output).toMatch(/Left out .*: deps\/other\/ \(another worktree\)/);
});
