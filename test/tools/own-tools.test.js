import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell, TIDY, UNTIDY } from "../support/repository.js";

const appending = (word) => ({ include: "*.js", format: shell(`cat; echo "// ${word}"`) });

test("format reads stdin, and {file} is the file's path", () => {
  const repo = repositoryWith({
    x: { include: "*.txt", format: shell('cat; echo "$1"', "{file}") },
  });
  repo.stage({ "d/a $(b).txt": "a\n" }).commit();
  expect(repo.committed("d/a $(b).txt")).toBe("a\nd/a $(b).txt\n");
});

test("fix rewrites files, and a name cannot become an option", () => {
  const repo = repositoryWith({ x: { include: "*.txt", fix: ["sed", "-i", "s/a/b/", "{files}"] } });
  repo.stage({ "-n.txt": "a\n", "*.txt": "aa\n" }).commit();
  expect({
    "-n.txt committed": repo.committed("-n.txt"),
    "*.txt committed": repo.committed("*.txt"),
    isClean: repo.isClean(),
  }).toEqual({ "-n.txt committed": "b\n", "*.txt committed": "ba\n", isClean: true });
});

test("{files} is split to fit the system's limit, and each file is given once", () => {
  const lint = shell('printf "%s\\n" "$@" >>"$HOME/seen"', "{files}");
  const repo = repositoryWith({ x: { include: "*.txt", lint, serial: true } });
  const directory = Array(12).fill("d".repeat(250)).join("/");
  const names = Array.from({ length: 800 }, (_, i) => `${directory}/${i}.txt`);
  repo.write(Object.fromEntries(names.map((name) => [name, "a\n"]))).git("add", ".");
  repo.commit();
  expect(repo.disk("../home/seen").trimEnd().split("\n").sort()).toEqual(names.sort());
});

test("formatters keep their order, and one that is not listed comes last", () => {
  const repo = repositoryWith({ b: appending("b"), a: appending("a") }, { ".prettierrc": "{}" });
  expect(repo.stage({ "a.js": UNTIDY }).commit().output).toContain("a.js  b, a, prettier");
  expect(repo.committed("a.js")).toBe(`${TIDY}// b\n// a\n`);
});

test("with tree: false, a tool has only its files and the staged settings above them", () => {
  const lint = shell('grep -r "" . --exclude=.tidyhook.yml | sort >"$HOME/seen"');
  const repo = repositoryWith(
    { x: { include: "*.txt", lint, tree: false } },
    { ".xrc": "top\n", "d/x.toml": "near\n", "e/x.toml": "far\n", "d/old.txt": "old\n" },
  );
  repo
    .stage({ "d/a.txt": "staged\n" })
    .write({ "d/a.txt": "no\n", ".xrc": "no\n", "d/.new": "no\n" });
  repo.commit();
  expect(repo.disk("../home/seen")).toBe("./.xrc:top\n./d/a.txt:staged\n./d/x.toml:near\n");
});

testWith("make")("run has the whole staged tree, and so misses a file that was not added", () => {
  const repo = repositoryWith(
    { tests: { run: ["make", "test"] } },
    { Makefile: "test:\n\tcat a b\n" },
  );
  const result = repo.stage({ a: "a\n" }).write({ b: "b\n" }).tryCommit();
  expect(result).toMatchObject({ status: 1, output: expect.stringContaining("b: No such file") });
  repo.stage({ b: "b\n" }).commit();
});

test("dependency directories are linked in, and clean-up leaves them whole", () => {
  const lint = shell("lint && cat .venv/a local/a old.txt");
  const ignored = { "node_modules/.bin/lint": "#!/bin/sh\n", ".venv/a": "", "local/a": "" };
  const repo = repositoryWith(
    { x: { lint, tree: true } },
    { ".gitignore": "node_modules\n.venv\nlocal\n", "old.txt": "" },
  );
  repo.write(ignored).stage({ "a.txt": "a\n" }).commit();
  expect(Object.keys(ignored).filter((name) => !repo.exists(name))).toEqual([]);
  expect(repo.tempFiles()).toEqual([]);
});

test("a script of the repository runs as it is staged, with args and env, and without our index", () => {
  const script = '#!/bin/sh\ncat; echo "$1 $WORD ${GIT_INDEX_FILE-none}"\n';
  const x = { include: "*.txt", format: ["bin/x"], args: ["one"], env: { WORD: "two" } };
  const repo = repositoryWith({ x }, { "bin/x": script }).write({ "bin/x": "#!/bin/sh\nexit 1\n" });
  repo.stage({ "a.txt": "a\n" }).commit();
  expect(repo.committed("a.txt")).toBe("a\none two none\n");
});

test("findings have real paths, and the lines of the file on disk", () => {
  const lint = shell('echo "$PWD/$1:1:3: wrong"; echo "see $PWD/doc"; exit 1', "{files}");
  const repo = repositoryWith({ x: { include: "*.txt", lint } });
  const { output } = repo
    .stage({ "d/a.txt": "a\n" })
    .write({ "d/a.txt": "new\nnew\na\n" })
    .tryCommit();
  expect(output).toContain("  d/a.txt:3:3  x  wrong\n    see doc\n");
});
