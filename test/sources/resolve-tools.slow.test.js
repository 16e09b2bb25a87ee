// Which tools `resolve` uses, and with which settings.
import fc from "fast-check";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { stop } from "../support/reformat.js";
import { repositoryWith, succeed, TIDYHOOK } from "../support/repository.js";

/** `topic` is checked out, and a merge of main has stopped. */
function merging(tools, base, ours, theirs) {
  const repo = repositoryWith(tools, base, { install: false });
  repo.git("branch", "topic");
  repo.seed(theirs).git("checkout", "-q", "topic");
  stop(repo.seed(ours), "merge", "main");
  return repo;
}

test("a formatter that changes its own output does not hide that a side has only reformatted", () => {
  const repo = merging(
    { spaces: { include: "*.txt", format: ["sed", "s/  / /"] } },
    { "a.txt": "a   1\nb   2\n" },
    { "a.txt": "a   1\nb   20\n" },
    { "a.txt": "a  1\nb  2\n" },
  );
  succeed(repo.tidyhook("resolve"));
  expect(repo.staged("a.txt")).toBe("a 1\nb 20\n");
});

test.each([
  [{}, true],
  [{ formats: true }, false],
])("a fix command with %j settles a conflict that remains, and is named: %s", (more, isNamed) => {
  const repo = merging(
    { upper: { include: "*.txt", fix: ["sed", "-i", "s/x/X/"], ...more } },
    { "a.txt": "x1\nx2\n" },
    { "a.txt": "x1\nx20\n" },
    { "a.txt": "X1\nX2\n" },
  );
  const { stdout } = succeed(repo.tidyhook("resolve"));
  expect({ staged: repo.staged("a.txt"), isNamed: /upper +this fixer/.test(stdout) }).toEqual({
    staged: "X1\nX20\n",
    isNamed,
  });
});

test("a fix command takes no part where the formatters are enough", () => {
  const repo = merging(
    { upper: { include: "*.txt", fix: ["sed", "-i", "s/x/X/"] }, whitespace: true },
    { "a.txt": "x1 \nx2 \n" },
    { "a.txt": "x1 \nx20 \n" },
    { "a.txt": "x1\nx2\n" },
  );
  succeed(repo.tidyhook("resolve"));
  expect(repo.staged("a.txt")).toBe("x1\nx20\n");
});

const manifest = (version, prettier) => `${JSON.stringify({ version, prettier }, null, 2)}\n`;

test.each([
  ["both sides agree", { semi: false }, { semi: false }, { semi: false }, "a(1)\nb(20)\n"],
  ["only one side has changed them", undefined, undefined, { semi: false }, "a(1)\nb(20)\n"],
  ["both sides have changed them", {}, { tabWidth: 8 }, { semi: false }, undefined],
])("the settings in an unmerged package.json, where %s", (_, base, ours, theirs, result) => {
  const repo = merging(
    {},
    { "package.json": manifest("1", base), "a.js": "a( 1 )\nb( 2 )\n" },
    { "package.json": manifest("2", ours), "a.js": "a( 1 )\nb( 20 )\n" },
    { "package.json": manifest("3", theirs), "a.js": "a(1)\nb(2)\n" },
  );
  const { status, output } = repo.tidyhook("resolve");
  expect(repo.status()).toContain("UU package.json");
  if (result)
    expect({ status, staged: repo.staged("a.js") }).toEqual({ status: 1, staged: result });
  else
    expect({ status, output }).toEqual({
      status: 2,
      output: expect.stringContaining("package.json has merge conflicts"),
    });
});

testWith("black")("black gets its settings from an unmerged pyproject.toml", () => {
  const toml = (version) =>
    `[project]\nversion = "${version}"\n\n[tool.black]\nskip-string-normalization = true\n`;
  const repo = merging(
    { black: true },
    { "pyproject.toml": toml(1), "a.py": "f( 'a' )\nf( 'b' )\n" },
    { "pyproject.toml": toml(2), "a.py": "f( 'a' )\nf( 'c' )\n" },
    { "pyproject.toml": toml(3), "a.py": "f('a')\nf('b')\n" },
  );
  repo.tidyhook("resolve");
  expect(repo.staged("a.py")).toBe("f('a')\nf('c')\n");
});

/**
 * Each slot is a statement that may use a name. A fixer that saw only one side would remove the
 * import, or make a constant of the variable, where that side has no use of it.
 */
const SLOTS = 6;
const textsOf = (slots) => ({
  "a.js": `let  a=0\nlet  b=0\n${slots.map((use, i) => `keep( ${i} )\n${use ? `${use}=${i}` : `f( ${i} )`}\n`).join("")}`,
  "a.py": `import a\nimport b\n\n${slots.map((use, i) => `keep( ${i} )\nf( ${use || i} )\n`).join("")}`,
});
const use = fc.constantFrom("", "", "a", "b");
const edits = (parity) =>
  fc.array(
    fc.tuple(
      fc.nat(SLOTS / 2 - 1).map((i) => 2 * i + parity),
      use,
    ),
    { minLength: 1, maxLength: 2 },
  );

testWith("ruff")(
  "across a reformat, the result is the plain merge of the unformatted branches, formatted",
  () => {
    const cases = fc.tuple(
      fc.array(use, { minLength: SLOTS, maxLength: SLOTS }),
      edits(0),
      edits(1),
      fc.constantFrom("merge", "rebase"),
    );
    const property = fc.property(cases, ([base, ofMain, ofTopic, operation]) => {
      const repo = repositoryWith(
        { eslint: true, prettier: true, ruff: { args: ["--select=F401"] }, "ruff-format": true },
        {
          ...textsOf(base),
          "eslint.config.mjs": 'export default [{ rules: { "prefer-const": "error" } }];\n',
          ".gitignore": "node_modules\n",
        },
        { install: false },
      ).install("eslint9", { as: "eslint" });
      const format = () => {
        succeed(repo.tidyhook("fix", "--format-only", "a.js", "a.py"));
        return { js: repo.disk("a.js"), py: repo.disk("a.py") };
      };
      const commitEach = (branch, changes) => {
        repo.git("checkout", "-qB", branch, "start");
        const slots = [...base];
        for (const [at, value] of changes) {
          slots[at] = value;
          repo.stage(textsOf(slots)).git("commit", "-qm", "Edit", "--allow-empty");
        }
      };
      repo.git("tag", "start");
      commitEach("topic", ofTopic);
      commitEach("main", ofMain);
      repo.git("checkout", "-q", "--detach");
      repo.git("merge", "-q", "--no-edit", "topic");
      const expected = format();

      repo.git("checkout", "-qf", "main");
      format();
      repo.git("commit", "-qam", "Reformat");
      repo.git("checkout", "-q", "topic");
      repo.run(["git", operation, "main"]);
      succeed(repo.tidyhook("resolve", "--continue"));
      expect(format()).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: process.env.LONG ? 100 : 5, endOnFailure: true });
  },
);

test("while the settings are unmerged, a save uses them, and fix formats nothing in another style", () => {
  const sideOf = (version) => ({ "package.json": manifest(version, { semi: false }) });
  const repo = merging(
    { prettier: true },
    { ...sideOf("1"), "a.js": "a(1)\n" },
    sideOf("2"),
    sideOf("3"),
  );
  expect(repo.run(["node", TIDYHOOK, "fix", "--stdin", "a.js"], "a( 2 )").stdout).toBe("a(2)\n");
  expect({ status: repo.tidyhook("fix").status, onDisk: repo.disk("a.js") }).toEqual({
    status: 2,
    onDisk: "a(1)\n",
  });
});
