import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repository, repositoryWith, shell, succeed } from "../support/repository.js";
import { CHANGED, OLD, EDITED, SPARED, sparing } from "./format-lines.support.js";

/** Commits a file, expects check to agree, and returns what was committed. */
function committed(repo, name, text) {
  repo.stage({ [name]: text }).commit();
  succeed(repo.tidyhook("check", "--since", "HEAD~"));
  return repo.committed(name);
}

test("a deletion changes nothing else, and a renamed file is compared with its old name", () => {
  const repo = sparing();
  repo.git("mv", "a.js", "b.js");
  expect(committed(repo, "b.js", EDITED)).toBe(SPARED);
  expect(committed(repo, "b.js", SPARED.replace("four( 4 )\n", ""))).toBe(
    SPARED.replace("four( 4 )\n", ""),
  );
});

test("a merge is compared with all its parents", () => {
  const repo = sparing();
  repo.git("checkout", "-qb", "side");
  repo.seed({ "a.js": OLD.replace("5", "55") }).git("checkout", "-q", "main");
  repo.seed({ "a.js": OLD.replace("1", "11") }).git("merge", "-q", "--no-commit", "side");
  repo.stage({ "a.js": repo.disk("a.js").replace("3", "33") }).commit();
  expect(repo.committed("a.js")).toBe("one( 11 )\ntwo( 2 )\nthree(33);\nfour( 4 )\nfive( 55 )\n");
});

test.each(["-text", "text eol=crlf"])(
  "a file with CRLF and the attribute %s keeps it on every line",
  (attribute) => {
    const crlf = (text) => text.replaceAll("\n", "\r\n");
    const repo = sparing({ ".gitattributes": `*.js ${attribute}\n`, "a.js": crlf(OLD) });
    committed(repo, "a.js", crlf(EDITED));
    expect({ onDisk: repo.disk("a.js"), isClean: repo.isClean() }).toEqual({
      onDisk: crlf(SPARED),
      isClean: true,
    });
  },
);

test.each([false, true])(
  "it works through a chain with a fixer of one's own (in-place: %s)",
  (isInPlace) => {
    const upper = {
      ...CHANGED,
      include: "*.js",
      fix: ["sed", "-i", "s/^t/T/"],
      "in-place": isInPlace,
    };
    const repo = repositoryWith({ upper, prettier: CHANGED }, { "a.js": OLD });
    expect({ committed: committed(repo, "a.js", EDITED), isClean: repo.isClean() }).toEqual({
      committed: SPARED.replace("two", "Two"),
      isClean: true,
    });
  },
);

test("check agrees when a later formatter changes old lines", () => {
  const repo = repositoryWith(
    { prettier: CHANGED, whitespace: { include: "*.js" } },
    { "a.js": `${OLD}six( 6 ) \n` },
  );
  expect(committed(repo, "a.js", `${EDITED}six( 6 ) \n`)).toBe(`${SPARED}six(6);\n`);
});

test("biome does not refuse the lines that it has spared", () => {
  const repo = repositoryWith({ biome: CHANGED }, { "biome.json": "{}\n", "a.js": OLD }).install(
    "@biomejs/biome",
  );
  expect(committed(repo, "a.js", EDITED)).toBe(SPARED);
});

test("a one-line edit takes two calls of the formatter", () => {
  const x = { ...CHANGED, include: "*.js", format: shell('echo >>"$HOME/calls"; tr -d " "') };
  const repo = repositoryWith({ x }, { "a.js": OLD });
  repo.stage({ "a.js": EDITED }).commit();
  expect(repo.disk("../home/calls")).toBe("\n\n");
});

test("if no part will do, the whole file is taken, and one line says so", () => {
  // No two calls give the same text.
  const format = shell('tr -d " "; echo "// $$"');
  const repo = repositoryWith({ x: { ...CHANGED, include: "*.js", format } }, { "a.js": OLD });
  expect(repo.stage({ "a.js": EDITED }).commit().output).toMatch(
    /^tidyhook: a\.js: tidied whole.*\n/m,
  );
  expect(repo.committed("a.js")).toMatch(/^one\(1\)\ntwo\(22\)/);
});

const PYTHON =
  "class A:\n  def f(self):\n    a = 1\n    b = 2\n    return a\n\n  def g(self):\n    return   0\n";

testWith("black")("a block is indented as a whole, and no further", () => {
  const repo = repositoryWith({ black: CHANGED }, { "a.py": PYTHON });
  expect(committed(repo, "a.py", PYTHON.replace("b = 2", "b=3"))).toBe(
    "class A:\n  def f(self):\n        a = 1\n        b = 3\n        return a\n\n  def g(self):\n    return   0\n",
  );
});

testWith("isort")("an import that is moved is neither lost nor doubled", () => {
  const repo = repositoryWith({ isort: CHANGED }, { "a.py": "import os\nimport sys\n\nx = 1\n" });
  expect(committed(repo, "a.py", "import os\nimport sys\nimport abc\n\nx = 1\n")).toBe(
    "import abc\nimport os\nimport sys\n\nx = 1\n",
  );
});

testWith("black", "flake8")(
  "lines: changed goes by the user's edit, in the hook and in check --since",
  () => {
    const old = "def f():\n  unused = 1\n  return 1\n";
    const repo = repositoryWith({ black: true, flake8: { lines: "changed" } }, { "a.py": old });
    const { output } = repo
      .stage({ "a.py": old.replace("  return", "  fresh=2\n  return") })
      .tryCommit();
    expect(output.match(/variable '\w+'/g)).toEqual(["variable 'fresh'"]);
    expect(committed(repo, "a.py", `${old}y=2\n`)).toContain("    unused");
  },
);

test("lines: changed on a formatter gets a note, unless it comes from defaults", () => {
  const noteFor = (config) =>
    repository({ ".prettierrc": "", ".tidyhook.yml": config }).stage({ "a.js": OLD }).commit()
      .output;
  expect(noteFor("tools: { prettier: { lines: changed } }")).toContain("format-lines: changed");
  expect(noteFor("defaults: { lines: changed }")).not.toContain("format-lines");
});

test("a key whose data alone is new counts as added", () => {
  const key = (letter) =>
    `-----BEGIN ${"PRIVATE"} KEY-----\n${letter.repeat(64)}\n-----END PRIVATE KEY-----\n`;
  const repo = repositoryWith({ "private-keys": true }, { key: key("a") });
  repo.stage({ key: `${key("a")}text\n` }).commit();
  expect(repo.stage({ key: key("b") }).tryCommit().status).toBe(1);
});

testWith("black")(
  "a Python block gets no mix of tabs and spaces, and a wide spread is named",
  () => {
    const block = `def f(x):\n\tif x:\n${"\t\tx += 1\n".repeat(12)}`;
    const rest = "\n\ndef g( x ):\n\treturn x\n";
    const repo = repositoryWith(
      { black: { ...CHANGED, args: ["--fast"] } },
      { "a.py": block + rest },
    );
    const edited = block.replace("if x", "if not x");
    expect(repo.stage({ "a.py": edited + rest }).commit().output).toContain(
      "12 old lines were tidied too",
    );
    expect(repo.committed("a.py")).toBe(edited.replaceAll("\t", "    ") + rest);
  },
);

test("a proposal that fails without a name does not widen the other files of its call", () => {
  // It refuses a.txt while that is half done.
  const fix = shell(
    'for f; do [ $f != a.txt ] || ! grep -q T $f || ! grep -q t $f || exit 1; done; sed -i "s/t/T/" "$@"',
  );
  const old = "t1\n\nt2\n";
  const repo = repositoryWith(
    { x: { ...CHANGED, include: "*.txt", fix, serial: true } },
    { "a.txt": old, "b.txt": old },
  );
  repo.stage({ "a.txt": `${old}\nt3\n`, "b.txt": `${old}\nt3\n` }).commit();
  expect({
    "a.txt committed": repo.committed("a.txt"),
    "b.txt committed": repo.committed("b.txt"),
  }).toEqual({ "a.txt committed": "T1\n\nT2\n\nT3\n", "b.txt committed": `${old}\nT3\n` });
});
