import { expect } from "vitest";
import { TIDY_PERL, UNTIDY_PERL } from "../support/perl.js";
import { test, withRc, BLOCK } from "./perltidy.support.js";

test("Perl files are known by their ending, in any case, or by their staged first line", () => {
  const shebangs = [
    "/usr/bin/perl -w",
    "/usr/bin/env perl",
    "/usr/bin/env -S perl5.36.0 -T",
    "/home/x/.plenv/shims/run",
    "/usr/bin/env -S carton exec perl",
    "/usr/bin/perl5.36-x86_64-linux-gnu",
    "@PERL@ -w # -*- perl -*-",
  ];
  const perl = {
    ...Object.fromEntries(
      ["a.pl", "b.PL", "a.pm", "b.Pm", "a.t", "a.psgi"].map((name) => [name, ""]),
    ),
    ...Object.fromEntries(shebangs.map((line, i) => [`script${i}`, `#!${line}\n`])),
  };
  const other = {
    "a.txt": "",
    "a.pod": "",
    shell: "#!/bin/sh\n",
    six: "#!/usr/bin/env perl6\n",
    raku: "#!/opt/perlish/raku\n",
  };
  const repo = withRc().stage(
    Object.fromEntries(
      Object.entries({ ...perl, ...other }).map(([name, first]) => [name, first + UNTIDY_PERL]),
    ),
  );
  repo.write({ script0: "#!/bin/sh\n" }).commit();
  for (const [name, first] of Object.entries(perl))
    expect(repo.committed(name), name).toBe(first + TIDY_PERL);
  for (const [name, first] of Object.entries(other))
    expect(repo.committed(name), name).toBe(first + UNTIDY_PERL);
});

test("only the staged .perltidyrc counts", () => {
  const repo = withRc("-i=2").write({
    ".perltidyrc": "-i=7",
    "../home/.perltidyrc": "-bl",
    "../other": "-bl",
  });
  repo
    .stage({ "a.pl": BLOCK })
    .with({ PERLTIDY: repo.path("../other") })
    .commit();
  expect(repo.committed("a.pl")).toBe("use strict;\nif ($a) {\n  print 1;\n  print 2;\n}\n");
});
