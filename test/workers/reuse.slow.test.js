// Neither the cache nor a warm worker may ever give a stale result.
import { describe, expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { ownPrettier, shadowPerlTidy } from "../support/own-copies.js";
import { TIDY_PERL, UNTIDY_PERL } from "../support/perl.js";
import { repository, succeed, TIDY, UNTIDY } from "../support/repository.js";

describe.each([
  ["the cache", "off", []],
  ["warm workers", "on", ["--no-cache"]],
])("with %s", (_, warm, flags) => {
  function ready(files) {
    const repo = repository(files);
    succeed(repo.tidyhook("warm", warm));
    return repo;
  }

  function tidied(repo, name = "a.js", text = name.endsWith(".js") ? UNTIDY : UNTIDY_PERL) {
    succeed(repo.stage({ [name]: text }).tidyhook("pre-commit", ...flags));
    return repo.staged(name);
  }

  test.each([
    [{ ".prettierrc": "semi: false" }, "const a = 1\n"],
    [{ "d/package.json": '{ "prettier": { "semi": false } }' }, "const a = 1\n"],
    [{ ".editorconfig": "[*]\nend_of_line = crlf\n" }, "const a = 1;\r\n"],
    [{ ".prettierignore": "d" }, UNTIDY],
  ])("the new settings %j count", (files, expected) => {
    const repo = ready();
    expect(tidied(repo, "d/a.js")).toBe(TIDY);
    expect(tidied(repo.seed(files), "d/a.js")).toBe(expected);
  });

  test("the path counts, and a parser for an unknown ending", () => {
    const overrides = [
      { files: "b.js", options: { semi: false } },
      { files: "*.odd", options: { parser: "babel" } },
    ];
    const repo = ready();
    expect(tidied(repo, "a.odd", UNTIDY)).toBe(UNTIDY);
    repo.seed({ ".prettierrc": JSON.stringify({ overrides }) });
    expect({
      tidied: tidied(repo),
      "b.js tidied": tidied(repo, "b.js"),
      "b.odd UNTIDY tidied": tidied(repo, "b.odd", UNTIDY),
    }).toEqual({ tidied: TIDY, "b.js tidied": "const a = 1\n", "b.odd UNTIDY tidied": TIDY });
  });

  test("what a JavaScript config or a plugin imports counts", () => {
    const plugin = `import semi from "./semi.mjs"; export const languages = [{ name: "x", extensions: [semi ? ".no" : ".odd"], parsers: ["babel"] }];`;
    const repo = ready({
      "a/prettier.config.mjs": 'import semi from "../semi.mjs"; export default { semi };',
      "b/.prettierrc": "plugins: [../plugin.mjs]",
      "plugin.mjs": plugin,
      "semi.mjs": "export default true;",
    });
    const both = () => [tidied(repo, "a/a.js"), tidied(repo, "b/a.odd", UNTIDY)];
    expect(both()).toEqual([TIDY, UNTIDY]);
    repo.write({ "semi.mjs": "export default false;" });
    expect(both()).toEqual(["const a = 1\n", TIDY]);
  });

  test("a patch to prettier counts", () => {
    const repo = ready();
    const patch = ownPrettier(repo);
    expect(tidied(repo)).toBe(TIDY);
    patch("let");
    expect(tidied(repo)).toBe("let a = 1;\n");
  });

  testWith("perltidy")("a new .perltidyrc counts, and so does another Perl::Tidy", () => {
    const plain = ready({ ".perltidyrc": "" });
    const repo = plain.with({
      PERL5LIB: [plain.path("../lib"), process.env.PERL5LIB ?? []].flat().join(":"),
    });
    expect(tidied(repo, "a.pl")).toBe(TIDY_PERL);
    expect(tidied(repo.seed({ ".perltidyrc": "-pt=0" }), "a.pl")).toBe("if ( $a ) { print 1; }\n");
    for (const comment of ["one", "two"]) {
      shadowPerlTidy(repo, "../lib", comment);
      expect(tidied(repo, "a.pl")).toContain(`# ${comment}`);
    }
  });

  testWith("perltidy")("tidy output is not taken for a fixed point", () => {
    const repo = ready({ ".perltidyrc": "" }).with({
      PERL5LIB: ["lib", process.env.PERL5LIB ?? []].flat().join(":"),
    });
    shadowPerlTidy(repo, "lib", "again");
    expect(tidied(repo, "a.pl", tidied(repo, "a.pl")).match(/again/g)).toHaveLength(2);
  });
});
