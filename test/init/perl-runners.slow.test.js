// init for precious, tidyall and overcommit.
import { expect } from "vitest";
import { parse } from "yaml";
import { testWith } from "../support/needs.js";
import { repository, succeed } from "../support/repository.js";

function translated(files) {
  const repo = repository({ "xt/rc": "-i=2\n", ...files }, { install: false });
  const { stdout } = succeed(repo.tidyhook("init"));
  return { repo, stdout, ...parse(repo.staged(".tidyhook.yml")) };
}

testWith("perltidy").each([
  ["precious.toml", '[commands.tidy]\ncmd = ["perltidy", "--profile=$PRECIOUS_ROOT/xt/rc"]\n'],
  ["tidyall.ini", "[PerlTidy]\nargv = --profile=$ROOT/xt/rc\n"],
  [".overcommit.yml", "PreCommit:\n  PerlTidy: { flags: [--profile, xt/rc] }\n"],
])("perltidy alone in %s becomes the preset, with its profile", (name, text) => {
  expect(translated({ [name]: text }).tools.perltidy).toEqual({ args: ["--profile=xt/rc"] });
});

testWith("perltidy")("the usual profile is not named", () => {
  const files = { ".perltidyrc": "", ".tidyallrc": "[PerlTidy]\nargv = -pro=$ROOT/.perltidyrc\n" };
  expect(translated(files).tools).toEqual({ perltidy: true });
});

const PRECIOUS = `exclude = "gen/**"
[commands.perltidy]
type = "tidy"
include = "*.pl"
cmd = ["perltidy", "--profile=$PRECIOUS_ROOT/xt/rc", "-i=3", "-b", "-bext=/"]
ok_exit_codes = 0
[commands.bad]
type = "lint"
include = "*.txt"
cmd = ["sh", "-c", "! grep bad \\"$0\\""]
ok_exit_codes = 0
lint_failure_exit_codes = 1
`;
const TIDYALL = `ignore = gen/**/*
[PerlTidy]
select = **/*.pl
argv = --profile=$ROOT/xt/rc -i=3
[GenericValidator]
select = **/*.txt
cmd = grep -qv bad
`;

for (const [program, name, text] of [
  ["precious", "precious.toml", PRECIOUS],
  ["tidyall", "tidyall.ini", TIDYALL],
])
  testWith(program, "perltidy")(`${program} keeps running what has no preset`, () => {
    const { repo, stdout } = translated({ [name]: text });
    expect(stdout).not.toMatch(/Left out|git rm|does not run/);
    const untidy = "if (1) {\nf();\n}\n";
    repo.stage({ "a.pl": untidy, "a.txt": "good\n" }).commit();
    expect(repo.staged("a.pl")).toBe("if (1) {\n   f();\n}\n");
    repo.stage({ "gen/b.pl": untidy, other: "bad\n" }).commit();
    expect({
      staged: repo.staged("gen/b.pl"),
      "git status --short": repo.git("status", "--short"),
    }).toEqual({ staged: untidy, "git status --short": "" });
    expect(repo.stage({ "a.txt": "bad\n" }).tryCommit().status).toBe(1);
  });

testWith("tidyall", "perltidy")("tidyall's `bin/*` does not come to cover subdirectories", () => {
  const untidy = "f( );\n";
  const { repo } = translated({ "tidyall.ini": "[PerlTidy]\nselect = bin/*\n", "bin/old/a": "" });
  repo.stage({ "bin/a": untidy, "bin/old/a": untidy }).commit();
  expect({
    "bin/a staged": repo.staged("bin/a"),
    "bin/old/a staged": repo.staged("bin/old/a"),
  }).toEqual({ "bin/a staged": "f();\n", "bin/old/a staged": untidy });
});
