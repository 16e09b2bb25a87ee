import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { hiding } from "../support/perl.js";
import { repository, succeed } from "../support/repository.js";
import { SAVED_FORMS } from "../support/saved-forms.js";

const SETTINGS = {
  ".perltidyrc": "-i=2\n-bl\n",
  ".podtidy-opts": "--columns 20\n",
  ".perlcriticrc": "severity = 5\n[-TestingAndDebugging::RequireUseStrict]\n",
  ".readme_from": "./lib/App.pm\n",
};
const OLD_HOOKS = {
  ".git/hooks/pre-commit":
    '#!/bin/sh\nif [ "$NO_GITHOOK_PERLTIDY" != "1" ]; then\n    PERL5LIB="" githook-perltidy pre-commit\nfi\n',
  ".git/hooks/post-commit": "#!/bin/sh\n/usr/local/bin/githook-perltidy post-commit\n",
};

testWith("perltidy", "perlcritic").each(Object.keys(SAVED_FORMS))(
  "all settings files work when saved with %s",
  (form) => {
    const repo = repository(
      Object.fromEntries(
        Object.entries(SETTINGS).map(([name, text]) => [name, SAVED_FORMS[form](text)]),
      ),
    );
    repo
      .stage({ "lib/App.pm": "if($a){\nf();\n}\n\n=head1 A\n\none two three four five\n\n=cut\n" })
      .commit();
    expect(repo.committed("lib/App.pm")).toBe(
      "if ($a)\n{\n  f();\n}\n\n=head1 A\n\none two three four\nfive\n\n=cut\n",
    );
    expect(repo.disk("README")).toBe("A\n    one two three\n    four five\n\n");
  },
);

test.each([...Object.keys(SETTINGS), ".perltidyrc.sweetened"])(
  "%s stops the commit if it was never added",
  (name) => {
    const repo = repository()
      .write({ [name]: "" })
      .stage({ "a.txt": "" });
    expect(repo.tryCommit()).toMatchObject({
      status: 1,
      output: expect.stringContaining(`${name} is not committed`),
    });
  },
);

test("install recognises its hooks, and --force moves both aside", () => {
  const repo = repository({ ".perltidyrc": "" }, { install: false }).write(OLD_HOOKS);
  for (const flags of [[], ["--chain"]]) {
    expect(repo.tidyhook("install", ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/githook-perltidy[^]*post-commit[^]*install --force/),
    });
  }
  succeed(repo.tidyhook("install", "--force"));
  expect({ output: repo.stage({ "a.txt": "" }).commit().output, isClean: repo.isClean() }).toEqual({
    output: "",
    isClean: true,
  });
  succeed(repo.tidyhook("uninstall"));
  for (const [file, text] of Object.entries(OLD_HOOKS)) expect(repo.disk(file)).toBe(text);
});

test("a settings file that MANIFEST.SKIP does not cover gets a warning, at install and when committed", () => {
  const repo = repository({
    "MANIFEST.SKIP": "# Ours\n\n\\A\\.podtidy-opts\\z  reflow\n",
    ".podtidy-opts": "",
    ".perltidyrc": "",
  });
  expect(repo.tidyhook("install").stderr.match(/does not cover \S+/g)).toEqual([
    "does not cover .perltidyrc",
  ]);
  expect(repo.stage({ ".perltidyrc": "-i=2" }).commit().output).toContain(
    "does not cover .perltidyrc",
  );
  expect(repo.stage({ ".podtidy-opts": "-c 60" }).commit().output).toBe("");
});

const SWEETENED = `package Perl::Tidy::Sweetened;
use Perl::Tidy;
sub perltidy {
    Perl::Tidy::perltidy( prefilter => sub { $_[0] =~ s/^method/sub/mr }, postfilter => sub { $_[0] =~ s/^sub/method/mr }, @_ );
}
1;`;

testWith("perltidy")(
  ".perltidyrc.sweetened calls Perl::Tidy::Sweetened, or says that it is missing",
  () => {
    const repo = repository({ ".perltidyrc.sweetened": "-i=2" }).stage({
      "a.pm": "method f{\ng();\n}\n",
    });
    const missing = repo.with(hiding(repo, "Perl::Tidy::Sweetened")).tidyhook("pre-commit");
    expect(missing).toMatchObject({
      status: 2,
      output: expect.stringContaining("cpanm Perl::Tidy::Sweetened"),
    });
    repo.write({ "local/Perl/Tidy/Sweetened.pm": SWEETENED }).with({ PERL5LIB: "local" }).commit();
    expect(repo.committed("a.pm")).toBe("method f {\n  g();\n}\n");
  },
);

test("both kinds of .perltidyrc together are incompatible", () => {
  const repo = repository({ ".perltidyrc": "" }).stage({ ".perltidyrc.sweetened": "" });
  expect(repo.tidyhook("pre-commit")).toMatchObject({
    status: 2,
    output: expect.stringContaining("incompatible"),
  });
});
