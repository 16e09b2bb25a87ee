export const UNTIDY_PERL = "if($a){print   1;}\n";
export const TIDY_PERL = "if ($a) { print 1; }\n";
export const BROKEN_PERL = "my $a = 1;\nif ($a) {\n    print 1;\n";

/** Variables under which perl cannot find these modules. */
export function hiding(repo, ...modules) {
  const files = modules.map((name) => `${name.replaceAll("::", "/")}.pm`);
  repo.write({
    "../hide/Hide.pm": `unshift @INC, sub { die "Can't locate $_[1] in \\@INC" if grep { $_ eq $_[1] } qw(${files.join(" ")}); return }; 1;`,
  });
  return { PERL5OPT: `-I${repo.top}/hide -MHide` };
}
