import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith } from "../support/repository.js";

/** The findings of a commit that must be stopped. */
function refusal(repo) {
  const { status, output } = repo.tryCommit();
  expect(status, output).toBe(1);
  return output.match(/^ {2}\S.*/gm).map((line) => line.trim().replace(/ +/g, " "));
}

function stageLinks(repo, links) {
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, repo.path(name));
  repo.git("add", ...Object.keys(links));
  return repo;
}

test("whitespace trims lines and ends files, in their own style", () => {
  const cases = {
    "a.txt": ["a \t\nb\n\n\n", "a\nb\n"],
    "crlf.txt": ["a \r\nb ", "a\r\nb\r\n"],
    "latin.txt": ["\xe9\xa0 \n", "\xe9\xa0\n"],
    "a.md": ["break  \nnot \n  \nend", "break  \nnot\n\nend\n"],
    "empty.txt": ["", ""],
    "a.patch": [" \n", " \n"],
    "free.dat": ["a \n\n", "a \n\n"],
    "eol.dat": ["a \n\n", "a \n"],
    "d/kept.tsv": ["a\t", "a\t\n"],
    "d/open.key": ["a ", "a"],
  };
  const repo = repositoryWith(
    { whitespace: {} },
    {
      ".gitattributes": "free.dat -whitespace\neol.dat whitespace=-blank-at-eol\n",
      ".editorconfig": "[*.tsv]\ntrim_trailing_whitespace = false\n",
      "d/.editorconfig": "[*.key]\ninsert_final_newline = false\n",
    },
  );
  for (const [name, [text]] of Object.entries(cases))
    repo.stage({ [name]: Buffer.from(text, "latin1") });
  repo.commit();
  for (const [name, [, tidy]] of Object.entries(cases))
    expect(repo.committed(name, "latin1"), name).toBe(tidy);
});

test("conflict-markers refuses markers, also where prettier would disguise them, and no heading", () => {
  const [open, close] = ["<".repeat(7), ">".repeat(7)];
  const repo = repositoryWith({ prettier: {}, "conflict-markers": {} });
  repo.stage({ "a.rst": `Heading\n=======\n${open}<< art\n` }).commit();
  repo.stage({
    "b.md": `${open} HEAD\n=======\nb\n${close} other\n`,
    "c.txt": `a\r\n${close} other\r\n`,
  });
  expect(refusal(repo)).toEqual([
    "b.md:1 conflict-markers leftover conflict marker",
    "c.txt:2 conflict-markers leftover conflict marker",
  ]);
});

test("forbid refuses added lines alone", () => {
  const repo = repositoryWith({ forbid: {} }, { "a.txt": "NOCOMMIT\n" });
  repo
    .stage({ "a.txt": "fine\nNOCOMMIT\n" })
    .write({ "a.txt": "fine\nNOCOMMIT\nNOCOMMIT 2\n" })
    .commit();
  expect(refusal(repo.stage({ "b.txt": "a NOCOMMIT\n" }))).toEqual([
    'b.txt:1:3 forbid "NOCOMMIT" must not be committed',
  ]);
});

test("forbid takes patterns and files, and does not trip over its own config", () => {
  const forbid = { patterns: ["\\.only\\(", "DRAFT"], files: "BEFORE_COMMIT" };
  const repo = repositoryWith({ forbid: {} }).stage({
    ".tidyhook.yml": JSON.stringify({ tools: { forbid } }),
  });
  repo.commit();
  expect(refusal(repo.stage({ "a.js": "it.only(1)\n" }).write({ BEFORE_COMMIT: "" }))).toEqual([
    "BEFORE_COMMIT forbid nothing may be committed while this file exists",
    'a.js:1:3 forbid ".only(" must not be committed',
  ]);
});

test("file-names refuses new collisions, and leaves old ones and renames be", () => {
  const repo = repositoryWith(
    { "file-names": {} },
    { "a.txt": "", "lib/a": "", "old/a": "", "OLD/b": "", x: "" },
  );
  repo.git("mv", "x", "X");
  repo.stage({ "OLD/c": "", "é.txt": "" }).commit();
  expect(refusal(repo.stage({ "A.txt": "", "Lib/b": "" }))).toEqual([
    "A.txt file-names collides with a.txt where case does not count",
    "Lib file-names collides with lib where case does not count",
  ]);
});

test("file-names with ascii refuses new names that are not", () => {
  const repo = repositoryWith({ "file-names": { ascii: true } }, { "é/a": "" });
  expect(refusal(repo.stage({ "é/a": "b", "é/b": "", "ü.txt": "" }))).toEqual([
    "ü.txt file-names the name is not plain ASCII",
  ]);
});

test("broken-symlinks judges by the staged tree", () => {
  const repo = repositoryWith({ "broken-symlinks": {} }, { "d/a": "" }).write({ untracked: "" });
  stageLinks(repo, { dir: "d/", through: "dir/a", "d/top": ".." }).commit();
  expect(
    refusal(stageLinks(repo, { one: "untracked", two: "/etc", loop: "loop" })).map(
      (line) => line.split(" ")[0],
    ),
  ).toEqual(["loop", "one", "two"]);
  repo.git("rm", "-qf", "one", "two", "loop", "d/a");
  expect(refusal(repo)).toEqual(["through broken-symlinks leads to d/a, which is not committed"]);
});

test("author wants an identity that is set, and matches", () => {
  const repo = repositoryWith({ author: { email: "@example\\.org$" } }).stage({ a: "" });
  expect(refusal(repo)).toEqual([
    'author the email "test@example.com" does not match @example\\.org$',
  ]);
  expect(repo.tidyhook("check").status).toBe(0);
  repo.git("config", "--global", "--unset", "user.email");
  expect(refusal(repo.with({ EMAIL: "guessed@example.org" }))).toEqual([
    "author your name and email address are not both set",
  ]);
  repo.git("config", "user.email", "test@example.org");
  repo.commit();
});

testWith("perl")("perl-compile compiles against the staged tree, once it is trusted", () => {
  const repo = repositoryWith({ whitespace: {} }).seed({
    ".tidyhook.yml": "tools: { perl-compile: {} }",
  });
  repo.stage({ "a.pl": "#!perl -wT\nuse Mine;\n" }).write({ "lib/Mine.pm": "1;\n" });
  expect(repo.tryCommit().output).toContain("tidyhook trust");
  repo.tidyhook("trust");
  expect(refusal(repo)).toEqual([
    expect.stringMatching(/^a\.pl:2 perl-compile Can't locate Mine\.pm/),
  ]);
  repo.stage({ "lib/Mine.pm": "1;\n" }).commit();
});

testWith("perl")("pod-syntax refuses errors in POD", () => {
  const repo = repositoryWith({ "pod-syntax": {} });
  repo.stage({ "a.pm": "1;\n", "b.pod": "=head1 NAME\n\nb\n" }).commit();
  expect(refusal(repo.stage({ "c.pm": "1;\n\n=pod\n\n=back\n" }))).toEqual([
    "c.pm:5 pod-syntax =back without =over",
  ]);
});

test("interpreter requires a shebang", () => {
  const repo = repositoryWith({ interpreter: { pattern: "^#!/usr/bin/env perl$" } });
  repo.stage({ "a.pl": "#!/usr/bin/env perl\n", "A.pm": "1;\n" }).commit();
  expect(refusal(repo.stage({ b: "#!/usr/bin/perl\n", "c.pl": "1;\n" }))).toEqual([
    "b:1 interpreter the shebang is #!/usr/bin/perl; it must match ^#!/usr/bin/env perl$",
    "c.pl:1 interpreter there is no shebang; it must match ^#!/usr/bin/env perl$",
  ]);
});
