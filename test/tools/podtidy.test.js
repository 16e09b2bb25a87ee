import { expect } from "vitest";
import { testWith } from "../support/needs.js";
import { hiding, TIDY_PERL, UNTIDY_PERL } from "../support/perl.js";
import { repository, sandbox, succeed } from "../support/repository.js";

const test = testWith("perltidy");
const WORDS = "one two three\nfour five six seven eight\n";
const WRAPPED = "one two three four\nfive six seven\neight\n";

/** What a file is committed as, at 20 columns. */
function tidied(text, { name = "a.pm", options = "--columns 20", hide = [] } = {}) {
  const repo = repository({ ".podtidy-opts": options }).stage({ [name]: text });
  const { output } = repo.with(hiding(repo, ...hide)).commit();
  return { text: repo.committed(name), output };
}

test("ordinary paragraphs are wrapped; commands, verbatim text and code are copied", () => {
  const copied = `my  $a;\n\n=head1 ${WORDS}\n  ${WORDS}\nA line\n= is here\n\n`;
  expect(tidied(`${copied}${WORDS} \n\n=cut\n\n${WORDS}`).text).toBe(
    `${copied}${WRAPPED}\n\n=cut\n\n${WORDS}`,
  );
});

test("it wraps as Text::Wrap does", () => {
  const paragraphs = [
    "a  b.  Two spaces at  the   very edge  of it",
    "tab\tbed\ttext and\tmore of it here",
    `x ${"y".repeat(30)} z`,
    "é é é é é é é é é é é é",
  ];
  const script =
    "$Text::Wrap::columns = 20; $Text::Wrap::tabstop = 4; $Text::Wrap::unexpand = 0; $Text::Wrap::huge = 'overflow'; print Text::Wrap::wrap('', '', $_), qq(\\n\\n) for @ARGV";
  const expected = succeed(
    sandbox().run(["perl", "-MText::Wrap", "-e", script, ...paragraphs]),
  ).stdout;
  expect(tidied(`=encoding utf8\n\n${paragraphs.join("\n\n")}`, { name: "a.pod" }).text).toBe(
    `=encoding utf8\n\n${expected}`,
  );
});

test("a character is never split, though Text::Wrap takes the second byte of à for a space", () => {
  const { text } = tidied(`=encoding utf8\n\n${"à ".repeat(11)}à\n`, { name: "a.pod" });
  expect(text).toBe("=encoding utf8\n\nà à à à à à\nà à à à à à\n\n");
});

test.each([
  ["a here-document", `print <<'END';\n\n=pod\n\n${WORDS}\n=cut\n\nEND\n`],
  ["a string", `print q{\n\n=pod\n\n${WORDS}\n=cut\n\n};\n`],
])("what looks like POD in %s is left, and without Perl::Tidy so is the file", (_, code) => {
  const source = `${code}\n=pod\n\n${WORDS}\n=cut\n`;
  expect(tidied(source).text).toBe(`${code}\n=pod\n\n${WRAPPED}\n=cut\n`);
  expect(tidied(source, { hide: ["Perl::Tidy"] })).toEqual({
    text: source,
    output: expect.stringContaining("a.pm:3"),
  });
});

test("it needs nothing outside core Perl", () => {
  const code = "print <<END;\ntext\nEND\n\n=pod\n\n";
  expect(tidied(code + WORDS, { hide: ["Perl::Tidy"] }).text).toBe(`${code}${WRAPPED}\n`);
});

test("data between =begin and =end is left", () => {
  const data = `=begin html\n\n${WORDS}\n=end html\n\n`;
  expect(tidied(data + WORDS).text).toBe(`${data}${WRAPPED}\n`);
});

test("no line is made to start with a command", () => {
  expect(tidied("=pod\n\nPOD ends with the =cut command\n").text).toBe(
    "=pod\n\nPOD ends with\nthe =cut command\n\n",
  );
});

test("CRLF gives the same result, with CRLF", () => {
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  expect(tidied(crlf(`=pod\n\n${WORDS}\n=cut\n`)).text).toBe(crlf(`=pod\n\n${WRAPPED}\n=cut\n`));
});

test("invalid POD is left alone, with a warning that gives the line", () => {
  const source = `=pod\n\n${WORDS}\n=back\n`;
  expect(tidied(source)).toEqual({
    text: source,
    output: expect.stringMatching(/a\.pm:6 +podtidy .*invalid.*=back/),
  });
});

test.each([
  "--columns=20",
  "-c 20",
  "-c20",
  "columns 20",
  "# narrow\n--inplace --nobackup\n-r -v\n--columns 20",
])("the options %j are read", (options) => {
  expect(tidied(`=pod\n\n${WORDS}`, { options }).text).toBe(`=pod\n\n${WRAPPED}\n`);
});

test("the default is 72 columns", () => {
  const line = `${"x".repeat(69)} y`;
  expect(tidied(`=pod\n\n${line} z\n`, { options: "" }).text).toBe(`=pod\n\n${line}\nz\n\n`);
});

test.each(["--Ignore vendor", "-I 'vendor/*'", "--Ignore=*.pm", "--Ignore ^vendor/"])(
  "%s leaves a file alone",
  (options) => {
    const repo = repository({ ".podtidy-opts": `-c 20\n${options}` });
    repo.stage({ "vendor/x/a.pm": `=pod\n\n${WORDS}`, "b.pl": `=pod\n\n${WORDS}` }).commit();
    expect({
      "vendor/x/a.pm committed": repo.committed("vendor/x/a.pm"),
      "b.pl committed": repo.committed("b.pl"),
    }).toEqual({
      "vendor/x/a.pm committed": `=pod\n\n${WORDS}`,
      "b.pl committed": `=pod\n\n${WRAPPED}\n`,
    });
  },
);

test.each([
  ["\n--colums 20", /\.podtidy-opts:2 .*unknown option --colums[^]*"--columns"/],
  ["--columns wide", /\.podtidy-opts:1 .*needs a number/],
])("%j is a set-up error with its line", (options, message) => {
  const result = repository({ ".podtidy-opts": options })
    .stage({ "a.pm": "" })
    .tidyhook("pre-commit");
  expect(result).toMatchObject({ status: 2, output: expect.stringMatching(message) });
});

test("it comes after perltidy", () => {
  const repo = repository({ ".podtidy-opts": "-c 20", ".perltidyrc": "" }).stage({
    "a.pm": `${UNTIDY_PERL}\n=pod\n\n${WORDS}\n=cut\n`,
  });
  expect(repo.commit().output).toContain("a.pm  perltidy, podtidy");
  expect(repo.committed("a.pm")).toBe(`${TIDY_PERL}\n=pod\n\n${WRAPPED}\n=cut\n`);
});
