import { expect, test } from "vitest";
import { repository } from "../../support/repository.js";

const [BEFORE, AFTER] = ["let  a = 'é'\nlet  b\n", 'let a = "é";\nlet b;\n'];
const lf = (text) => Buffer.from(text);
const crlf = (text) => Buffer.from(text.replaceAll("\n", "\r\n"));
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

const CASES = {
  "autocrlf=true": { config: { "core.autocrlf": "true" }, form: crlf },
  "autocrlf=true, and LF on disk": { config: { "core.autocrlf": "true" }, form: lf },
  "autocrlf=input, and CRLF on disk": { config: { "core.autocrlf": "input" }, form: crlf },
  "eol=crlf": { attributes: "text eol=crlf", form: crlf },
  "eol=crlf, and prettier writes CRLF": {
    attributes: "eol=crlf",
    prettierrc: "endOfLine: crlf",
    form: crlf,
  },
  "text=auto": { attributes: "text=auto", form: crlf },
  "-text under autocrlf": {
    attributes: "-text",
    config: { "core.autocrlf": "true" },
    prettierrc: "endOfLine: auto",
    form: crlf,
  },
  "UTF-16": { attributes: "working-tree-encoding=UTF-16", form: utf16 },
  "big-endian UTF-16": {
    attributes: "working-tree-encoding=UTF-16",
    form: (text) => utf16(text).swap16(),
  },
  "UTF-16LE-BOM with CRLF": {
    attributes: "working-tree-encoding=UTF-16LE-BOM eol=crlf",
    form: (text) => utf16(String(crlf(text))),
  },
  "Latin-1": {
    attributes: "working-tree-encoding=ISO-8859-1",
    form: (text) => Buffer.from(text, "latin1"),
  },
  "a filter": {
    attributes: "filter=x",
    config: { "filter.x.clean": "base64", "filter.x.smudge": "base64 -d" },
    form: lf,
  },
  "a filter that is a script of the repository, with CRLF": {
    attributes: "filter=x eol=crlf",
    config: {
      "filter.x.clean": "./rot13",
      "filter.x.smudge": "./rot13",
      "filter.x.required": "true",
    },
    form: crlf,
  },
};

function prepare({ attributes = "", config = {}, prettierrc = "" }) {
  const repo = repository({
    ".prettierrc": prettierrc,
    ".gitattributes": `*.js ${attributes}\n`,
    rot13: "#!/bin/sh\ntr a-z n-za-m\n",
  });
  for (const pair of Object.entries(config)) repo.git("config", ...pair);
  return repo;
}

test.each(Object.keys(CASES))(
  "with %s, the blob is git add's and the disk keeps its form",
  (name) => {
    const { form } = CASES[name];
    const repo = prepare(CASES[name]).stage({ "d/full.js": form(BEFORE), "part.js": form(BEFORE) });
    repo.write({ "part.js": form(`${BEFORE}let  c\n`) }).commit();
    expect({
      "d/full.js on disk": repo.disk("d/full.js", null),
      "part.js on disk": repo.disk("part.js", null),
    }).toEqual({ "d/full.js on disk": form(AFTER), "part.js on disk": form(`${AFTER}let c;\n`) });
    expect(repo.status()).toBe(" M part.js\n");
    repo.stage({ "reference.js": form(AFTER) });
    expect({
      fullyStaged: repo.committed("d/full.js"),
      partlyStaged: repo.committed("part.js"),
    }).toEqual({
      fullyStaged: repo.staged("reference.js"),
      partlyStaged: repo.staged("reference.js"),
    });
  },
);

test("under autocrlf, a blob that has CRLF already keeps it, as with git add", () => {
  const repo = prepare({ prettierrc: "endOfLine: auto" }).seed({ "a.js": "old;\r\n" });
  repo.git("config", "core.autocrlf", "true");
  repo.stage({ "a.js": crlf(BEFORE) }).commit();
  expect({ committed: repo.committed("a.js"), isClean: repo.isClean() }).toEqual({
    committed: String(crlf(AFTER)),
    isClean: true,
  });
});

test("a filter that would be applied twice is noticed, and the file is left alone", () => {
  const repo = prepare({
    attributes: "filter=x",
    config: { "filter.x.clean": "echo '// stamp'; cat" },
  });
  expect(repo.stage({ "a.js": BEFORE }).commit().output).toContain("filters do not give back");
  expect({ committed: repo.committed("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    committed: `// stamp\n${BEFORE}`,
    onDisk: BEFORE,
  });
});
