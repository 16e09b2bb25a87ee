import { expect, test } from "vitest";
import { repositoryWith, shell, succeed, TIDY, UNTIDY } from "../support/repository.js";

const staging = (code, kind = "run") => ({
  [kind]: shell(`echo >>"$HOME/runs"; ${code}`),
  "on-change": "stage",
});
const runs = (repo) => repo.disk("../home/runs").length;

test.each([[[]], [["-a"]], [["a.js"]]])(
  "what a command adds goes through the later tools, under git commit %j",
  (args) => {
    const code =
      "cp a.js new.js; cp a.js old.js; printf '\\0' >bin; echo >run; chmod +x run; git add new.js old.js bin run; git rm -q gone";
    const repo = repositoryWith(
      { make: staging(code), prettier: { include: "*.js" } },
      { "a.js": "", "old.js": "", gone: "" },
    );
    repo.stage({ "a.js": UNTIDY }).commit(...args);
    expect(["a.js", "new.js", "old.js", "bin"].map((name) => repo.committed(name))).toEqual([
      TIDY,
      TIDY,
      TIDY,
      "\0",
    ]);
    expect(repo.git("ls-tree", "HEAD", "run", "gone")).toMatch(/^100755 .*run\n$/);
    expect([repo.isClean(), runs(repo)]).toEqual([true, 1]);
  },
);

test.each(["run", "lint"])(
  "a %s command sees the earlier tools' work, and its own is merged into unstaged edits",
  (kind) => {
    const repo = repositoryWith(
      { prettier: { include: "*.js" }, up: staging("sed -i 's/a = 1/b = 2/' *.js", kind) },
      { "other.js": TIDY },
    );
    const rest = "x();\ny();\n";
    const before = repo
      .stage({ "a.js": UNTIDY + rest })
      .write({ "a.js": `${UNTIDY}${rest}later\n` })
      .state();
    expect(repo.tidyhook("check", "--staged").stdout).toMatch(/a\.js +prettier, up/);
    expect(succeed(repo.tidyhook("pre-commit")).output).toContain(
      "outside this commit are not kept: other.js",
    );
    expect([repo.staged("a.js"), repo.disk("a.js"), repo.disk("other.js"), runs(repo)]).toEqual([
      `const b = 2;\n${rest}`,
      `const b = 2;\n${rest}later\n`,
      TIDY,
      2,
    ]);
    succeed(repo.tidyhook("undo"));
    expect(repo.state()).toEqual(before);
  },
);

test("git add -A takes no unstaged work, and an untracked file is not overwritten", () => {
  const repo = repositoryWith({ x: staging("echo made >new; git add -A") }, { other: "old\n" });
  const { output } = repo
    .stage({ a: "" })
    .write({ other: "mine\n", new: "mine\n", untracked: "" })
    .commit();
  expect([repo.committed("new"), repo.status()]).toEqual([
    "made\n",
    " M new\n M other\n?? untracked\n",
  ]);
  expect(output).toMatch(/new +.*left alone on disk/);
});

test("after a later failure, nothing is changed", () => {
  const repo = repositoryWith({
    x: staging("echo bad >new; git add new"),
    words: { lint: shell('! grep -Hnx bad "$@"') },
  });
  const before = repo.stage({ a: "" }).state();
  expect(repo.tryCommit().output).toMatch(/new:1 +words/);
  expect(repo.state()).toEqual(before);
});

test.each(["run", "lint", "fix"])("with fail, a %s command's change stops the commit", (kind) => {
  const repo = repositoryWith(
    { x: { [kind]: ["bin/index"], "on-change": "fail" } },
    { "bin/index": "#!/bin/sh\ncp a index\n", index: "" },
  );
  const before = repo.stage({ a: "a\n" }).state();
  expect(repo.tryCommit().output).toMatch(/index +x +the command would change[^]*Run `bin\/index`/);
  expect(repo.state()).toEqual(before);
  repo.stage({ index: "a\n" }).commit();
});

test.each([
  ["old\n", 0, 2],
  ["old bad\n", 1, 2],
  ["bad\n", 1, 1],
])("a fixer that fails after a change runs once more: %j", (text, status, count) => {
  const code = "grep -q old a && sed -i s/old/new/ a && exit 1; ! grep -q bad a";
  for (const x of [{ fix: staging(code).run }, staging(code)]) {
    const repo = repositoryWith({ x }).stage({ a: text });
    expect([repo.tryCommit().status, runs(repo), repo.staged("a")]).toEqual([
      status,
      count,
      status ? text : "new\n",
    ]);
  }
});

test("regular expressions narrow what endings and shebangs choose", () => {
  const x = {
    lint: shell('printf "%s\\n" "$@" >>"$HOME/seen"'),
    serial: true,
    include: "*.sh",
    shebang: "sh",
    "include-regex": "^bin/",
    "exclude-regex": ["old"],
  };
  const files = {
    "bin/a.sh": "",
    "bin/b": "#!/bin/sh\n",
    "bin/c": "",
    "bin/old.sh": "",
    "d.sh": "",
  };
  const repo = repositoryWith({ x });
  repo.stage(files).commit();
  expect(repo.disk("../home/seen")).toBe("bin/a.sh\nbin/b\n");
});

test("git rm --cached leaves the working file", () => {
  const repo = repositoryWith({ x: staging("git rm -q --cached old new") }, { old: "old\n" });
  repo.stage({ a: "", new: "new\n" }).commit();
  expect([repo.disk("old"), repo.disk("new")]).toEqual(["old\n", "new\n"]);
  expect(repo.status()).toBe("?? new\n?? old\n");
});

test("a change that the command unstages is not committed", () => {
  const repo = repositoryWith({ x: staging("git reset -q -- mine") }, { mine: "old\n" });
  const before = repo.stage({ a: "", mine: "secret\n" }).state();
  expect(repo.tryCommit().output).toMatch(/mine +x +the command takes this file's changes out/);
  expect(repo.state()).toEqual(before);
  repo.git("restore", "--staged", "mine");
  repo.commit();
});

test("a change of mode counts without git add, and outlasts the next command", () => {
  const repo = repositoryWith({
    mode: staging("chmod +x a.sh"),
    text: staging("echo more >>a.sh"),
  });
  repo.stage({ "a.sh": "true\n" }).commit();
  expect(repo.git("ls-tree", "HEAD", "a.sh")).toMatch(/^100755 /);
  expect([repo.committed("a.sh"), repo.isClean()]).toEqual(["true\nmore\n", true]);
});
