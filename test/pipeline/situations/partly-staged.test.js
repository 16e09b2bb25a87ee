import { expect, test } from "vitest";
import { repository, TIDY, UNTIDY } from "../../support/repository.js";

const FILLER = "// 1\n// 2\n// 3\n";

test("the commit has the staged part, and the disk keeps the rest, both tidy", () => {
  const repo = repository()
    .stage({ "a.js": UNTIDY })
    .write({ "a.js": `${UNTIDY}let  b\n` });
  expect(repo.commit().output).toContain("a.js  prettier (your unstaged edits are kept)");
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: TIDY,
    onDisk: `${TIDY}let b;\n`,
  });
  expect(repo.git("diff", "--numstat")).toBe("1\t0\ta.js\n");
});

test("a staged and an unstaged edit may share a line", () => {
  const repo = repository().stage({ "a.js": "f(1,2)\n" }).write({ "a.js": "f(1,2,3)\n" });
  repo.commit();
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: "f(1, 2);\n",
    onDisk: "f(1, 2, 3);\n",
  });
});

test("if the working copy does not parse, the formatting is merged into it", () => {
  const repo = repository()
    .stage({ "a.js": UNTIDY + FILLER })
    .write({ "a.js": `${UNTIDY}${FILLER}if (\n` });
  repo.commit();
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: TIDY + FILLER,
    onDisk: `${TIDY}${FILLER}if (\n`,
  });
});

test("if that merge conflicts, the file is left alone and one line says so", () => {
  const repo = repository().stage({ "a.js": UNTIDY }).write({ "a.js": "const a   =  (\n" });
  expect(repo.commit().output.match(/left alone/g)).toHaveLength(1);
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: TIDY,
    onDisk: "const a   =  (\n",
  });
});

test.each([
  ["binary", Buffer.from("a\0b")],
  ["Latin-1", Buffer.from("const a   =  '\xe9'\n", "latin1")],
  ["too large", Buffer.alloc(3 * 2 ** 20, "x")],
])("a working copy that has become %s is left alone", (_, bytes) => {
  const repo = repository().stage({ "a.js": UNTIDY }).write({ "a.js": bytes });
  expect(repo.commit().output).toContain("left alone on disk");
  expect({
    committed: repo.committed("a.js"),
    equals: repo.disk("a.js", null).equals(bytes),
  }).toEqual({ committed: TIDY, equals: true });
});
