// A worker serves many files. The result for one must not depend on those before it.
import { expect } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith } from "../support/repository.js";

/** Like the real module, it hides each name behind three digits, and counts for as long as it lives. */
const SWEETENED = `package Perl::Tidy::Sweetened; use Perl::Tidy (); my @names;
sub hide { $_[0] =~ s/^sub (\\w+)/push @names, $1; sprintf 'sub N%03d', $#names/gemr }
sub show { $_[0] =~ s/^sub N(\\d{3})\\w*/sub $names[$1]/gmr }
sub perltidy { Perl::Tidy::perltidy(@_, prefilter => \\&hide, postfilter => \\&show) } 1;`;

const subs = (name) => Array.from({ length: 600 }, (_, i) => `sub ${name}${i} {1}\n`).join("");
const pod = (name) =>
  `=encoding ${name === "a" ? "latin1" : "utf8"}\n\n=over\n\n=item ${name}\n\nSome\ntext\n\n${name === "a" ? "" : "=back\n\n"}=cut\n`;
const script = (name) => `/* global ${name} */\nlet   x = a + b\n`;
const ESLINT = {
  "eslint.config.mjs": 'export default [{ rules: { "no-undef": 2, "prefer-const": 2 } }];',
};

testWith("perltidy", "perlcritic").each([
  ["perltidy", { ".perltidyrc.sweetened": "" }, "pm", subs],
  [
    "perltidy",
    { ".perltidyrc": "-csc -csci=1 -ole=dos" },
    "pm",
    (name) => `sub ${name} {\n1;\n}\n`,
  ],
  ["podtidy", {}, "pod", pod],
  ["pod-syntax", {}, "pod", (name) => `${pod(name)}\n=bad\n`],
  ["perlcritic", {}, "pm", (name) => `${name === "a" ? "## no critic" : ""}\nprint 1;\n`],
  ["prettier", {}, "js", script],
  ["eslint", ESLINT, "js", script],
])("%s with %j", (tool, settings, ending, textOf) => {
  const [first, second] = [`a.${ending}`, `b.${ending}`];
  // The larger file goes first.
  const files = { [first]: `${textOf("a")}${"\n".repeat(40)}`, [second]: textOf("b") };
  const repo = repositoryWith({ [tool]: { serial: true } }, { ...settings, ...files })
    .install("eslint", { from: "." })
    .write({ "../lib/Perl/Tidy/Sweetened.pm": SWEETENED })
    .with({ PERL5LIB: "../lib" });
  const resultAfter = (...others) => {
    const { stdout } = repo.write(files).tidyhook("fix", "--no-cache", "--json", ...others, second);
    return [repo.disk(second), JSON.parse(stdout).findings.filter(({ path }) => path !== first)];
  };
  const alone = resultAfter();
  expect(alone).not.toEqual([files[second], []]);
  expect(alone[1].filter(({ severity }) => severity === "setup")).toEqual([]);
  expect(resultAfter(first)).toEqual(alone);
});
