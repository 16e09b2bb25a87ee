import fs from "node:fs";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { PROJECT, repositoryWith, succeed } from "../support/repository.js";

const PRETTIER = [process.execPath, `${PROJECT}/node_modules/prettier/bin/prettier.cjs`];

/** Fixes `file`, and expects what `byHand` prints for it. */
function expectAsByHand(repo, byHand, file, text) {
  repo.stage({ [file]: text });
  const expected = succeed(repo.run([...byHand, file])).stdout;
  succeed(repo.tidyhook("fix", file));
  expect(repo.disk(file)).toBe(expected);
  return expected;
}

function plantInTemp(repo, files) {
  for (const [name, text] of Object.entries(files))
    fs.writeFileSync(`${repo.env.TMPDIR}/${name}`, text);
}

test("prettier follows a config above the repository as it changes, and none in the temp directory", () => {
  const repo = repositoryWith({ prettier: true });
  plantInTemp(repo, {
    ".prettierrc": "useTabs: true\n",
    ".editorconfig": "[*]\nindent_size = 7\n",
    "package.json": '{ "prettier": { "tabWidth": 5 } }',
  });
  const results = [
    { "../.editorconfig": "[*]\nindent_size = 3\n" },
    { "../.prettierrc.cjs": "module.exports = { tabWidth: 6 };" },
    { "../.prettierrc.cjs": "module.exports = { tabWidth: 8 };" },
    { "../.prettierrc": "semi: false\n" },
    { "../.prettierrc": "overrides: [{ files: '*/src/*.js', options: { singleQuote: true } }]\n" },
  ].map((files) => expectAsByHand(repo.write(files), PRETTIER, "src/a.js", "if (a) { b = 'x' }\n"));
  expect(new Set(results).size).toBe(results.length);
});

test("whitespace heeds an .editorconfig above the repository, and none in the temp directory", () => {
  const repo = repositoryWith({ whitespace: true });
  plantInTemp(repo, { ".editorconfig": "[*]\ntrim_trailing_whitespace = false\n" });
  repo.write({ "../.editorconfig": "[*/kept/*]\ntrim_trailing_whitespace = false\n" });
  repo.stage({ "kept/a.txt": "a \n", "b.txt": "b \n" }).commit();
  expect({
    "kept/a.txt committed": repo.committed("kept/a.txt"),
    "b.txt committed": repo.committed("b.txt"),
  }).toEqual({ "kept/a.txt committed": "a \n", "b.txt committed": "b\n" });
});

testWith("perltidy").each([
  [[], 1],
  [["-pro=.../.perltidyrc"], 2],
])("perltidy %j looks above the repository only if it does by hand", (args, different) => {
  const repo = repositoryWith({ perltidy: { args } });
  plantInTemp(repo, { ".perltidyrc": "-i=7\n" });
  const results = ["-i=2\n", "-i=3\n"].map((text) => {
    repo.write({ "../.perltidyrc": text });
    return expectAsByHand(repo, ["perltidy", ...args, "-st"], "a.pl", "if ($a) {\nb();\n}\n");
  });
  expect(new Set(results).size).toBe(different);
});
