// A preset takes the files that its installed program takes by hand.
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { repositoryWith, shell } from "../support/repository.js";

const each = (endings, text) => endings.split(" ").map((ending) => [`a.${ending}`, text]);
/** An untidy file of each kind that any of the programs knows. */
const FILES = Object.fromEntries([
  ...each("js jsx mjs cjs ts tsx mts cts", "f(  1  )\n"),
  ...each("vue svelte html", "<script>\nf(  1  )\n</script>\n<p   >a</p>\n"),
  ...each("json jsonc json5", '{"a":  1}\n'),
  ...each("css scss less", "a{color:red}\n"),
  ...each("graphql gql", "{   a   }\n"),
  ...each("md markdown mdx qmd", "#  A\n\n```python\nf(  1  )\n```\n"),
  ...each("yml yaml", "a:   1\n"),
  ...each("toml tf tfvars tftest.hcl", "a   =   1\n"),
  ...each("py pyi pyw", "f(  1  )\n"),
  ...each("lua luau", "f(  1  )\n"),
  ...each("sh bash", "echo   1\n"),
  ...each("go", "package   a\n"),
  ...each("proto", 'syntax="proto3";\n'),
]);

function compare(tool, command, prepare = (repo) => repo) {
  const changedBy = (action) => {
    const repo = prepare(
      repositoryWith(
        { [tool]: true },
        { ...FILES, ".gitignore": "node_modules\n.tidyhook.yml\n" },
        { install: false },
      ),
    );
    action(repo);
    return Object.keys(FILES).filter((name) => repo.disk(name) !== FILES[name]);
  };
  const byHand = changedBy((repo) =>
    repo.run(shell(`PATH=$PWD/node_modules/.bin:$PATH; ${command}`)),
  );
  expect(byHand).not.toEqual([]);
  expect(changedBy((repo) => repo.tidyhook("fix"))).toEqual(byHand);
}

test.each([
  ["biome", "@biomejs/biome", "@biomejs/biome", "biome check --write ."],
  ["biome", "biome-oldest", "@biomejs/biome", "biome check --write ."],
  ["oxfmt", "oxfmt", "oxfmt", "oxfmt ."],
])("%s, from %s", (tool, name, as, command) => {
  compare(tool, command, (repo) => repo.install(name, { as }));
});

for (const [tool, program, command] of [
  ["ruff-format", "ruff", "ruff format ."],
  ["black", "black", "black ."],
  ["gofmt", "gofmt", "gofmt -w ."],
  ["shfmt", "shfmt", "shfmt -w ."],
  ["terraform", "terraform", "terraform fmt"],
  ["taplo", "taplo", "taplo fmt"],
  ["stylua", "stylua", "stylua ."],
  ["buf", "buf", "buf format -w"],
])
  testWith(program)(tool, () => compare(tool, command));

const OTHER_RUFFS = process.env.TEST_OTHER_VERSIONS?.split(":") ?? [];

test.skipIf(OTHER_RUFFS.length === 0)("ruff-format, in other versions", () => {
  for (const bin of OTHER_RUFFS)
    compare("ruff-format", "ruff format .", (repo) =>
      repo.standIn("ruff", `exec ${bin}/ruff "$@"`),
    );
});
