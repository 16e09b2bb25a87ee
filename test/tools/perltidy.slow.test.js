import fs from "node:fs";
import { expect } from "vitest";
import { testWith } from "../support/needs.js";
import { BROKEN_PERL, hiding, TIDY_PERL, UNTIDY_PERL } from "../support/perl.js";
import {
  repository,
  repositoryWith,
  sandbox,
  succeed,
  TIDY,
  TIDYHOOK,
  UNTIDY,
  which,
} from "../support/repository.js";
import { test, withRc, BLOCK } from "./perltidy.support.js";

test.each([[[]], [["-N"]]])("one that was never added stops the commit (git add %j)", (flags) => {
  const repo = repository().write({ ".perltidyrc": "" }).stage({ "a.pl": UNTIDY_PERL });
  if (flags.length > 0) repo.git("add", ...flags, ".perltidyrc");
  expect(repo.tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringContaining(".perltidyrc is not committed"),
  });
});

test.each([
  "-pbp",
  "-st -se",
  "-b -bext=.old",
  "-b -bext='/'",
  "-w",
  "-q",
  "-log",
  "-utf8",
  "-o=out.pl",
  "-ole=dos",
  "the dump",
])("an rc file with %s gives the command line's bytes, and leaves no file behind", (flags) => {
  const dump = () =>
    succeed(sandbox().run(["perltidy", "-b", "-w", "-dop"])).stdout.replace(
      /.*dump-options.*\n/,
      "",
    );
  const repo = withRc(`${flags === "the dump" ? dump() : flags}\n-i=3\n`).stage({ "a.pl": BLOCK });
  const expected = succeed(
    repo.run(["perltidy", "-st", "-nb", "-nlog", "--outfile", ""], BLOCK),
  ).stdout;
  repo.commit();
  expect(repo.committed("a.pl")).toBe(expected);
  expect(expected).toContain("\n   print 1;");
  expect({ isClean: repo.isClean(), tempFiles: repo.tempFiles() }).toEqual({
    isClean: true,
    tempFiles: [],
  });
});

test("-ple keeps CRLF", () => {
  const repo = withRc("-ple").stage({ "a.pl": BLOCK.replaceAll("\n", "\r\n") });
  repo.commit();
  expect(repo.committed("a.pl")).toBe(
    "use strict;\r\nif ($a) {\r\n    print 1;\r\n    print 2;\r\n}\r\n",
  );
});

test("a syntax error stops the commit even with -q, and does not taint the next file", () => {
  const repo = withRc("-q").stage({
    "lib/Bad.pm": BROKEN_PERL,
    "good.pl": UNTIDY_PERL,
    "odd.pl": "1;\n\nmy $x = 1 $y;\n",
  });
  const { status, output } = repo.tidyhook("pre-commit");
  expect(status).toBe(1);
  expect(output).toMatch(/lib\/Bad\.pm:2 +perltidy +final indentation level/i);
  expect(output).toMatch(/odd\.pl:3 +perltidy +found .* where operator expected/);
  expect(output).not.toMatch(/good\.pl|\.in\b|<source/);
});

test("a bad option is a set-up error, with Perl::Tidy's words", () => {
  const { status, output } = withRc("--bogus-option")
    .stage({ "a.pl": UNTIDY_PERL })
    .tidyhook("pre-commit");
  expect({ status, output }).toEqual({
    status: 2,
    output: expect.stringMatching(/\.perltidyrc +perltidy +Unknown option: bogus-option/),
  });
});

test("the options mean the same for every file that a worker serves", () => {
  const repo = withRc("-ole=dos -dcsc\n").stage({
    "a.pl": UNTIDY_PERL,
    "b.pl": `${UNTIDY_PERL}1;\n`,
  });
  repo.commit();
  expect([repo.committed("a.pl"), repo.committed("b.pl")], "both are committed with CRLF").toEqual(
    [TIDY_PERL, `${TIDY_PERL}1;\n`].map((text) => text.replaceAll("\n", "\r\n")),
  );
});

test.each(["", "-utf8", "-eos", "-neos", "-enc=none"])(
  "UTF-8 and Latin-1 survive with %j",
  (rc) => {
    const repo = withRc(rc).stage({
      "u.pl": "print   'é€';\n",
      "l.pl": Buffer.from("print   'é';\n", "latin1"),
    });
    const { output } = repo.with({ PERL_UNICODE: "SDA" }).commit();
    expect(repo.committed("u.pl")).toBe("print 'é€';\n");
    expect(repo.committed("l.pl", "latin1")).toBe(
      rc === "-utf8" ? "print   'é';\n" : "print 'é';\n",
    );
    expect(output.includes("encoding")).toBe(rc === "-utf8");
  },
);

test("a missing Perl::Tidy matters only when a Perl file is staged", () => {
  const plain = repository({ ".perltidyrc": "", ".prettierrc": "" });
  const repo = plain.with(hiding(plain, "Perl::Tidy"));
  repo.stage({ "a.js": UNTIDY }).commit();
  expect(repo.committed("a.js")).toBe(TIDY);
  const { status, output } = repo.stage({ "a.pl": UNTIDY_PERL }).tidyhook("pre-commit");
  expect({ status, output }).toEqual({
    status: 2,
    output: expect.stringMatching(/Perl::Tidy is not installed[^]*cpanm Perl::Tidy/),
  });
});

test("a missing perl says how to install it", () => {
  const repo = withRc().stage({ "a.pl": UNTIDY_PERL });
  // Node's own directory is added to PATH, so it has to be one without perl.
  fs.symlinkSync(which("git"), `${repo.top}/bin/git`);
  fs.copyFileSync(process.execPath, `${repo.top}/bin/node`);
  const { status, output } = repo

    .with({ PATH: `${repo.top}/bin` })
    .run(["node", TIDYHOOK, "pre-commit"]);
  expect({ status, output }).toEqual({
    status: 2,
    output: expect.stringMatching(/perl is not installed[^]*apt install perl/),
  });
});

test.each([[["env", "perl"]], [["env", "perltidy"]]])(
  "command: %j is another way to start it",
  (command) => {
    const repo = repositoryWith(
      { perltidy: { command, args: ["-i=1"] } },
      { ".perltidyrc": "-bl" },
    );
    repo.stage({ "a.pl": BLOCK }).commit();
    expect(repo.committed("a.pl")).toBe("use strict;\nif ($a)\n{\n print 1;\n print 2;\n}\n");
  },
);

test.each([[undefined], [["env", "perltidy"]]])(
  "with command %j, only tidied source reaches the commit",
  (command) => {
    for (const option of [
      "-html",
      "--format=html -pre",
      "--dump-options",
      "--dump-defaults",
      "--dump-token-types",
      "-dpro",
      "--version",
      "--help",
    ]) {
      const repo = repositoryWith({ perltidy: { command } }, { ".perltidyrc": option }).stage({
        "a.pl": UNTIDY_PERL,
      });
      const { output } = repo.tidyhook("pre-commit");
      expect([UNTIDY_PERL, TIDY_PERL], option).toContain(repo.staged("a.pl"));
      expect(output, option).not.toMatch(/SCALAR|tidyhook-|<source>/);
    }
  },
);

test.each([[["--profile=xt/rc"]], [["-pro=./xt/rc"]], [["--profile", "xt/rc"]]])(
  "args %j name another staged profile",
  (args) => {
    const repo = repositoryWith({ perltidy: { args } }, { "xt/rc": "-i=2\n" }).write({
      "xt/rc": "-i=7\n",
    });
    repo.stage({ "a.pl": BLOCK }).commit();
    expect(repo.committed("a.pl")).toContain("\n  print 1;");
    repo.git("rm", "-qf", "xt/rc");
    expect(repo.tidyhook("check").output).toContain("names no staged file");
  },
);

test("each line of a newer Perl::Tidy's scan is a finding, and the file is named as on the command line", () => {
  const repo = withRc().with({ PERL5LIB: "../lib" });
  repo.write({
    "../lib/Perl/Tidy.pm": `package Perl::Tidy; sub perltidy { my %given = @_; my $name = $given{argv}[-1];
      return 0 unless -f $name && $name =~ /\\.pl$/;
      \${ $given{errorfile} } = "Begin scan for --warn-variable-types=u\\nLine:Issue: Var: note\\n2:u: my \\$x\\n3:u: my \\$y\\nEnd scan for --warn-variable-types=u:\\n"
        . "Begin scan for --warn-unique-keys\\nappel,4\\nEnd scan for --warn-unique-keys\\n"; 2 } 1;`,
  });
  expect(repo.stage({ "a.pl": BLOCK }).tryCommit().output).toMatch(
    /a\.pl:2 .*my \$x.*\n +2 \| .*\n.*a\.pl:3 .*my \$y.*\n.*a\.pl:4 .*appel/,
  );
});

testWith("perltidy")(
  "a script after perl gets the staged files, and never a file of tidyhook",
  () => {
    const command = ["perl", "bin/tidy"];
    const script =
      'open my $log, ">>", "$ENV{HOME}/seen"; print $log "@ARGV\\n"; close $log;\nexec "perltidy", @ARGV;\n';
    const repo = repositoryWith(
      { perltidy: { command } },
      { "bin/tidy": script, ".perltidyrc": "" },
    );
    repo.stage({ "a.pl": UNTIDY_PERL }).commit();
    expect(repo.committed("a.pl")).toBe(TIDY_PERL);

    repo.stage({ ".tidyhook.yml": JSON.stringify({ tools: { podtidy: { command } } }) });
    succeed(repo.tidyhook("trust"));
    expect(repo.stage({ "a.pod": "=pod\n\na\n" }).tryCommit().output).toContain(
      "must start perl with no script",
    );
    expect(repo.disk("../home/seen")).not.toContain("perl-worker");
  },
);
