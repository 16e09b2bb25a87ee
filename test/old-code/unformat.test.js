import { expect, test } from "vitest";
import { NEW, OLD, stop } from "../support/reformat.js";
import { BROKEN, repository, repositoryWith, succeed } from "../support/repository.js";

const REFORMATTED = NEW.replace("2", "20");
const EDIT_ALONE = OLD.replace("two( 2 )", "two(20);");
const project = (files) => repository({ ".prettierrc": "{}\n", "a.js": OLD, ...files });

test("the working file keeps only the edit, the index stays, and undo takes it back", () => {
  const repo = project().write({ "a.js": REFORMATTED, "new.js": "new_( 1 )\n" });
  const { stdout } = succeed(repo.tidyhook("unformat"));
  expect({
    onDisk: repo.disk("a.js"),
    staged: repo.staged("a.js"),
    added: repo.disk("new.js"),
  }).toEqual({
    onDisk: EDIT_ALONE,
    staged: OLD,
    added: "new_( 1 )\n",
  });
  expect(stdout).toMatch(/a\.js +\+5 -5.*\+1 -1/);
  expect(stdout).toContain("format-lines: changed");
  succeed(repo.tidyhook("undo"));
  expect(repo.disk("a.js")).toBe(REFORMATTED);
});

test("--staged takes the index, and keeps unstaged edits", () => {
  const repo = project()
    .stage({ "a.js": REFORMATTED })
    .write({ "a.js": REFORMATTED.replace("3", "30") });
  succeed(repo.tidyhook("unformat", "--staged"));
  expect({ staged: repo.staged("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    staged: EDIT_ALONE,
    onDisk: EDIT_ALONE.replace("three( 3 )", "three(30);"),
  });
});

test("a renamed file is compared with its old name, and keeps its line ends", () => {
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const comment = "// A comment by which git knows the file again.\n".repeat(9);
  const repo = project({ "a.js": crlf(comment + OLD) });
  repo.git("mv", "a.js", "b.js");
  succeed(repo.stage({ "b.js": crlf(comment) + REFORMATTED }).tidyhook("unformat", "--staged"));
  expect(repo.staged("b.js")).toBe(crlf(comment + EDIT_ALONE));
});

test("a file that does not parse is left as it is and named, and the others are done", () => {
  const repo = project({ "b.js": OLD, "c.js": BROKEN });
  repo.write({ "a.js": REFORMATTED, "b.js": BROKEN, "c.js": NEW });
  const { status, stdout } = repo.tidyhook("unformat");
  expect({ status, a: repo.disk("a.js"), b: repo.disk("b.js"), c: repo.disk("c.js") }).toEqual({
    status: 1,
    a: EDIT_ALONE,
    b: BROKEN,
    c: NEW,
  });
  expect(stdout).toMatch(/b\.js:2/);
  expect(stdout).toMatch(/c\.js .*its old text does not parse/);
});

test("a change that only looks like formatting stays", () => {
  const repo = project({ "a.js": "one( 1 )\nsay( `a  b` )\n" }).write({
    "a.js": "one(1);\nsay(`a b`);\n",
  });
  succeed(repo.tidyhook("unformat"));
  expect(repo.disk("a.js")).toBe("one( 1 )\nsay(`a b`);\n");
});

test("--tool needs no config and no hook, and without it the error names the flag", () => {
  const repo = repository({ "a.js": OLD }, { install: false }).write({ "a.js": REFORMATTED });
  expect(repo.tidyhook("unformat")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--tool"),
  });
  expect(repo.tidyhook("unformat", "--tool", "pretier").stderr).toContain('"prettier"');
  expect(succeed(repo.tidyhook("unformat", "--tool", "prettier")).stdout).not.toContain("The hook");
  expect(repo.disk("a.js")).toBe(EDIT_ALONE);
});

test("--commits takes each commit, drops one that only reformatted, and can be undone", () => {
  const repo = project();
  repo.git("checkout", "-q", "-b", "topic");
  repo
    .seed({ "a.js": NEW })
    .seed({ "a.js": REFORMATTED })
    .seed({ "a.js": REFORMATTED.replace("4", "40") });
  const before = repo.git("rev-parse", "HEAD");
  succeed(repo.tidyhook("unformat", "--commits", "--since", "main"));
  expect({
    count: repo.git("rev-list", "--count", "main..").trim(),
    first: repo.blob("HEAD~:a.js"),
    second: repo.committed("a.js"),
    isClean: repo.isClean(),
  }).toEqual({
    count: "2",
    first: EDIT_ALONE,
    second: EDIT_ALONE.replace("four( 4 )", "four(40);"),
    isClean: true,
  });
  succeed(repo.tidyhook("undo"));
  expect({ head: repo.git("rev-parse", "HEAD"), isClean: repo.isClean() }).toEqual({
    head: before,
    isClean: true,
  });
});

test("--since takes out what earlier commits of the branch have reformatted", () => {
  const repo = project();
  repo.git("checkout", "-q", "-b", "topic");
  succeed(repo.seed({ "a.js": REFORMATTED }).tidyhook("unformat", "--since", "main"));
  expect(repo.disk("a.js")).toBe(EDIT_ALONE);
});

const KEEPING = { prettier: { "format-lines": "changed" } };

test("resolve picks a fix onto a branch from before the reformat", () => {
  const repo = repositoryWith(KEEPING, { "a.js": OLD });
  repo.git("branch", "stable");
  repo.seed({ "a.js": NEW }).seed({ "a.js": REFORMATTED }).git("checkout", "-q", "stable");
  stop(repo, "cherry-pick", "main");
  succeed(repo.tidyhook("resolve", "--continue"));
  expect(repo.committed("a.js")).toBe(EDIT_ALONE);
});

test("resolve leaves the old lines around an ordinary conflict", () => {
  const repo = repositoryWith(KEEPING, { "a.js": OLD });
  repo.git("branch", "topic");
  repo.seed({ "a.js": OLD.replace("3", "30") }).git("checkout", "-q", "topic");
  stop(repo.seed({ "a.js": OLD.replace("3", "31") }), "merge", "main");
  expect(repo.tidyhook("resolve").status).toBe(1);
  expect(repo.disk("a.js")).toMatch(
    /^one\( 1 \)\ntwo\( 2 \)\n<{7}[^]*31[^]*30[^]*>{7} main\nfour\( 4 \)\nfive\( 5 \)\n$/,
  );
});

test("a longer name does not bring the formatter's wrapping along, and a new block keeps its indentation", () => {
  const old = "a.each( function () {\n\tone( 1 )\n\ttwo( 2 )\n\tthree( 3 )\n}, 1 )\n";
  const name = "each".repeat(20);
  const body = "  one(1);\n  two(2);\n  three(3);\n";
  const indented = body.replace(/^ /gm, "   ");
  const repo = project({ "a.js": old, "b.js": old }).write({
    "a.js": `a.${name}(\n  function () {\n${indented}  },\n  1,\n);\n`,
    "b.js": `a.each(function () {\n  if (b) {\n${indented}  }\n}, 1);\n`,
  });
  succeed(repo.tidyhook("unformat"));
  expect(repo.disk("a.js")).toBe(old.replace("each", name));
  expect(repo.disk("b.js")).toMatch(
    /^a\.each\( function \(\) \{\n\s+if \(b\) \{\n(\t\t| {4})one\(1\);/,
  );
});

test("lines that move into a new block are indented in the file's old steps", () => {
  const list = "const list = [{\n\t\ta: 1,\n\t}]\n";
  const repo = project({ "a.js": `function f() {\n\t${list}\tone( 1 )\n\ttwo( 2 )\n}\n` });
  const formatted = "  const list = [\n    {\n      a: 1,\n    },\n  ];\n";
  repo.write({
    "a.js": `function f() {\n${formatted}  if (a) {\n    one(1);\n  }\n  two(2);\n}\n`,
  });
  succeed(repo.tidyhook("unformat"));
  expect(repo.disk("a.js")).toBe(
    `function f() {\n\t${list}\tif (a) {\n\t\tone(1);\n\t}\n\ttwo( 2 )\n}\n`,
  );
});

test("an unstaged edit of layout alone is kept too", () => {
  const wrapped = "three(\n  3\n);";
  const repo = project().stage({ "a.js": REFORMATTED });
  succeed(
    repo
      .write({ "a.js": REFORMATTED.replace("three(3);", wrapped) })
      .tidyhook("unformat", "--staged"),
  );
  expect(repo.disk("a.js")).toBe(EDIT_ALONE.replace("three( 3 )", wrapped));
});

test("--commits refuses a name that matches no file", () => {
  const repo = project();
  repo.git("checkout", "-q", "-b", "topic");
  repo.seed({ "a.js": REFORMATTED });
  expect(repo.tidyhook("unformat", "--commits", "--since", "main", "b.js").status).toBe(2);
});
