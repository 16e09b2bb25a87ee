// Git is the oracle: what `git add` stores, and what a checkout writes.
import { expect, test } from "vitest";
import { conversionFor, toText, toWorking } from "../../lib/git/conversion.ts";
import { repository, repositoryWith, shell } from "../support/repository.js";

const CONTENTS = [
  "a\nb\n",
  "a\r\nb\r\n",
  "a\r\nb\r",
  "\0\x01a\r\nb\0",
  "\0a\nb\n",
  "\x01a\r\n",
  `\x01${"a".repeat(128)}\r\n`,
  "\x1b\t\x08\x0c\r\n\x1a",
  `${"a".repeat(9000)}\0\r\n`,
];
const ATTRIBUTES = {
  "": {},
  text: { text: "set" },
  "-text": { text: "unset" },
  "text=auto": { text: "auto" },
  "eol=crlf": { eol: "crlf" },
  "text=auto eol=crlf": { text: "auto", eol: "crlf" },
  "text eol=lf": { text: "set", eol: "lf" },
};

test.each([
  ["core.autocrlf", "false"],
  ["core.autocrlf", "true"],
  ["core.autocrlf", "input"],
  ["core.eol", "crlf"],
])("a new file gets the line ends that git gives it, with %s=%s", (key, value) => {
  const rules = Object.keys(ATTRIBUTES);
  const repo = repository(
    { ".gitattributes": rules.map((rule, i) => `${i}-* ${rule}\n`).join("") },
    { install: false },
  );
  repo.git("config", key, value);
  const files = rules.flatMap((rule, i) =>
    CONTENTS.map((content, j) => ({ name: `${i}-${j}`, rule, content })),
  );
  repo.stage(Object.fromEntries(files.map(({ name, content }) => [name, content])));
  repo.git("checkout-index", "--all", "--prefix=../out/");
  for (const { name, rule, content } of files) {
    const conversion = conversionFor(ATTRIBUTES[rule], new Map([[key, value]]));
    const text = toText(Buffer.from(content), conversion);
    expect(
      { blob: String(text), onDisk: String(toWorking(text, undefined, conversion)) },
      `${JSON.stringify(content.slice(-12))} under "${rule}"`,
    ).toEqual({ blob: repo.staged(name), onDisk: repo.disk(`../out/${name}`) });
  }
});

test("a command's new binary file keeps its bytes, and its new text file gets its line ends", () => {
  const code = "printf '\\0a\\r\\nb\\n' >a.bin; echo new >a.bat; git add a.bin a.bat";
  const repo = repositoryWith(
    { make: { run: shell(code), "on-change": "stage" } },
    { ".gitattributes": "* text=auto\n*.bat eol=crlf\n" },
  );
  repo.stage({ a: "" }).commit();
  expect({
    binary: [repo.committed("a.bin"), repo.disk("a.bin")],
    text: [repo.committed("a.bat"), repo.disk("a.bat")],
    isClean: repo.isClean(),
  }).toEqual({ binary: ["\0a\r\nb\n", "\0a\r\nb\n"], text: ["new\n", "new\r\n"], isClean: true });
});
