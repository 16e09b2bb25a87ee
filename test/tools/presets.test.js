import { expect, test } from "vitest";
import { withPackage, expectSameAs, expectFinding, ESLINT } from "./presets.support.js";

test("eslint fixes, and the files that it ignores make no noise", () => {
  const text = "let a = 1;\nexport { a };\n";
  const files = { "a.js": text, "-[b].js": text, "gen/c.js": text, "d.ts": text };
  const repo = withPackage("eslint", "eslint", ESLINT);
  expectSameAs(repo, "eslint --fix .", files, { changes: ["a.js", "-[b].js"] });
});

test("eslint reports what it cannot fix, and its warnings let the commit through", () => {
  const repo = withPackage("eslint", "eslint", ESLINT);
  expectFinding(repo, { "a.js": "let a = 1;\nb(a);\n" }, /a\.js:2:1 +eslint .*'b'.*\(no-undef\)/);
  expect(repo.stage({ "a.js": "debugger;\n" }).commit().output).toMatch(/a\.js:1:1 .*no-debugger/);
});

test("biome formats, fixes and reports", () => {
  const config = `{ "formatter": { "indentStyle": "space" }, "files": { "includes": ["**", "!gen"] } }`;
  const repo = withPackage("biome", "@biomejs/biome", { "biome.json": config });
  const text = "export function f( ){return 1}\n";
  const files = { "a.ts": text, "gen/b.ts": text, "c.json": '{"a":1}' };
  expectSameAs(repo, "biome check --write .", files, { changes: ["a.ts", "c.json"] });
  expectFinding(
    repo,
    { "d.js": "\n\nexport const a = (b) => b == 1;\n" },
    /d\.js:3:\d+ +biome .*noDoubleEquals/,
  );
});
