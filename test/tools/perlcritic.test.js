import { expect } from "vitest";
import { testWith } from "../support/needs.js";
import { repository, repositoryWith } from "../support/repository.js";

const test = testWith("perlcritic", "perltidy");
const only = (policy) => `only = 1\nseverity = 1\n[${policy}]\n`;
const EVAL = only("BuiltinFunctions::ProhibitStringyEval");

test("a violation stops the commit, with path, line, message and policy", () => {
  const repo = repository({ ".perlcriticrc": "" }).stage({
    "lib/A.pm": "package A;\n\nmy $a = 1;\n",
    "ok.pl": "use strict;\n",
  });
  const { status, output } = repo.tidyhook("pre-commit");
  expect({ status, "has ok.pl": output.includes("ok.pl") }).toEqual({
    status: 1,
    "has ok.pl": false,
  });
  expect(output).toContain(
    "lib/A.pm:3:1  perlcritic  Code before strictures are enabled (TestingAndDebugging::RequireUseStrict)",
  );
});

test("policies see the real name", () => {
  const repo = repository({ ".perlcriticrc": only("Modules::RequireFilenameMatchesPackage") });
  repo.stage({ "lib/My/App.pm": "package My::App;\n1;\n" }).commit();
  expect(repo.stage({ "lib/My/B.pm": "package My::App;\n1;\n" }).tryCommit().output).toContain(
    "must match filename",
  );
});

test("it judges the tidied text", () => {
  const repo = repository({
    ".perlcriticrc": only("CodeLayout::RequireTidyCode"),
    ".perltidyrc": "\ufeff-i=2\r\n",
  });
  repo.stage({ "a.pl": "if($a){\nprint 1;\n}\n" }).commit();
  expect(repo.committed("a.pl")).toBe("if ($a) {\n  print 1;\n}\n");
});

test("lines point into the file on disk, across tidying and unstaged edits", () => {
  const staged = 'sub a{\nmy $x=1;my $y=2;\n\n\n\nmy $z=3; eval "1";}\n';
  const repo = repository({ ".perlcriticrc": EVAL, ".perltidyrc": "" }).stage({ "a.pl": staged });
  expect(repo.tryCommit().output).toContain("a.pl:6:10 ");
  expect(repo.write({ "a.pl": `# one\n# two\n${staged}` }).tryCommit().output).toMatch(
    /a\.pl:8:10 .*Eval\)\n/,
  );
  expect(repo.write({ "a.pl": staged.replace('eval "1"', "f()") }).tryCommit().output).toMatch(
    /a\.pl:6:10 .*only in the staged version/,
  );
});

test("after a commit that goes through, a warning points into the tidied file", () => {
  const repo = repositoryWith(
    { perlcritic: { "on-fail": "warn" } },
    { ".perlcriticrc": EVAL, ".perltidyrc": "" },
  );
  const { output } = repo
    .stage({ "a.pl": 'f();g();eval "1";\n' })
    .write({ "a.pl": 'e();f();g();eval "1";\n' })
    .commit();
  expect({
    "has a.pl:4:1 ": output.includes("a.pl:4:1 "),
    onDisk: repo.disk("a.pl").split("\n")[3],
  }).toEqual({ "has a.pl:4:1 ": true, onDisk: 'eval "1";' });
});

test("a profile error is a set-up error", () => {
  const repo = repository({ ".perlcriticrc": "severity = banana\n" }).stage({ "a.pl": "1;\n" });
  const { status, output } = repo.tidyhook("pre-commit");
  expect({ status, output }).toEqual({
    status: 2,
    output: expect.stringMatching(/\.perlcriticrc .*banana/),
  });
  expect(output).not.toContain(repo.env.TMPDIR);
});

test("args go to perlcritic's command line", () => {
  const repo = repositoryWith({ perlcritic: { args: ["--severity", "4"] } }).stage({
    "a.pl": "use strict;\nprint 1;\n",
  });
  expect(repo.tidyhook("pre-commit")).toMatchObject({
    status: 1,
    output: expect.stringMatching(/a\.pl:2:1 .*RequireUseWarnings/),
  });
});
