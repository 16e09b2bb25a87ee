// The editors of docs/recipes.md, with the lines that stand there.
import fs from "node:fs";
import { describe, expect } from "vitest";
import { testWith } from "../support/needs.js";
import { BROKEN, PROJECT, repository, succeed, TIDYHOOK } from "../support/repository.js";

const page = fs.readFileSync(`${PROJECT}/docs/recipes.md`, "utf8");
const recipe = (language) => new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``).exec(page)[1];

const VIM = ["-u", "../recipe.vim", "-N", "-i", "NONE", "-es", "-c", "w", "-c", "q", "a.js"];
const SAVE = "(progn (set-buffer-modified-p t) (setq make-backup-files nil) (save-buffer))";

describe.each([
  ["vim", VIM],
  ["nvim", VIM],
  ["emacs", ["--batch", "-l", "../recipe.el", "a.js", "--eval", SAVE]],
])("%s", (editor, args) => {
  testWith(editor).each([
    ["lf", "a( 'é' )\n\n\nb\n\n", 'a("é");\n\nb;\n'],
    ["crlf", "a(1);\r\nb(2);\r\n", "a(1);\r\nb(2);\r\n"],
    ["crlf", "a( 1 )\nb\n", "a(1);\r\nb;\r\n"],
    ["lf", "a( 1 )\r\nb\r\n", "a(1);\nb;\n"],
    ["lf", BROKEN, BROKEN],
  ])("saves with endOfLine %s: %j", (endOfLine, typed, saved) => {
    const repo = repository({ ".prettierrc": JSON.stringify({ endOfLine }) }, { install: false });
    repo.standIn("tidyhook", `exec node ${TIDYHOOK} "$@"`);
    repo.write({ "../recipe.vim": recipe("vim"), "../recipe.el": recipe("elisp"), "a.js": typed });
    succeed(repo.run([editor, ...args]));
    expect(repo.disk("a.js")).toBe(saved);
  });
});

testWith("emacs")(
  "emacs keeps what has been typed, also if the file's encoding cannot hold it",
  () => {
    const repo = repository(undefined, { install: false }).standIn(
      "tidyhook",
      `exec node ${TIDYHOOK} "$@"`,
    );
    repo.write({ "../recipe.el": recipe("elisp"), "a.txt": Buffer.from("caf\xe9\n", "latin1") });
    const typing = '(progn (insert "\\u65e5") (tidyhook-format) (princ (buffer-string)))';
    expect(
      repo.run(["emacs", "--batch", "-l", "../recipe.el", "a.txt", "--eval", typing]).stdout,
    ).toBe("\u65e5caf\xe9\n");
  },
);
