import fs from "node:fs";
import { PROJECT, succeed } from "./repository.js";

/** Gives a repository a prettier of its own. The result patches that to put a word in for "const". */
export function ownPrettier(repo) {
  fs.cpSync(`${PROJECT}/node_modules/prettier`, repo.path("node_modules/prettier"), {
    recursive: true,
  });
  const file = "node_modules/prettier/index.mjs";
  return (word) => {
    const patched = repo
      .disk(file)
      .replace(
        /(?<=cursorOffset: -1\s+\}\);\s+return formatted);/,
        `.replace("const", "${word}");`,
      );
    repo.write({ [file]: patched });
  };
}

/** Puts a Perl::Tidy into a directory, which adds a comment to what the real one makes. */
export function shadowPerlTidy(repo, directory, comment) {
  const real = succeed(
    repo
      .with({ PERL5LIB: process.env.PERL5LIB })
      .run(["perl", "-MPerl::Tidy", "-e", 'print $INC{"Perl/Tidy.pm"}']),
  ).stdout;
  repo.write({
    [`${directory}/Perl/Tidy.pm`]: `require "${real}"; my $real = \\&Perl::Tidy::perltidy;
      *Perl::Tidy::perltidy = sub { $real->(@_, postfilter => sub { "$_[0]# ${comment}\\n" }) }; 1;`,
  });
}
