import { expect, test } from "vitest";
import { Mentions } from "../../lib/system/mentions.ts";

const TRACKED = ["src/cart.ts", "src/app.js", "web/a.js", "index.js", "tests/test_cart.py"];
const mentionsIn = (output, { cwd = "", about } = {}) =>
  new Mentions(output, { root: "/repo", cwd, has: (path) => TRACKED.includes(path) }, about);

test.each([
  ["src/prices.ts", "Cannot find module './prices'.", { about: "src/cart.ts" }],
  ["src/prices.ts", "Cannot find module './prices.js'.", { about: "src/cart.ts" }],
  ["src/prices/index.tsx", "Cannot find module './prices'.", { about: "src/cart.ts" }],
  ["src/prices.d.ts", `Module '"./prices"' has no exported member 'a'.`, { about: "src/cart.ts" }],
  ["lib/prices.js", "Cannot find module '../lib/prices'\nRequire stack:\n- src/app.js"],
  ["src/prices.js", "Cannot find module '/repo/src/prices.js' imported from /repo/src/app.js"],
  ["src/lib/prices.ts", 'Failed to resolve import "@/lib/prices"'],
  ["src/my file.ts", "Cannot find module './my file'.", { about: "src/cart.ts" }],
  ["src/logo.svg", "Cannot find module './logo.svg'", { about: "src/cart.ts" }],
  ["src/shop/prices.py", "ModuleNotFoundError: No module named 'shop.prices'"],
  ["shop/prices/__init__.py", "ModuleNotFoundError: No module named 'shop.prices'"],
  ["lib/Shop/Prices.pm", "Can't locate Shop/Prices.pm in @INC"],
  ["include/prices.h", "a.c:1:10: fatal error: prices.h: No such file or directory"],
  ["src/prices.rs", '= help: to create the module `prices`, create file "src/prices.rs"'],
  ["web/my data.json", "ENOENT: open 'my data.json'", { cwd: "web/" }],
  ["app/(shop)/[id]/page.tsx", "app/(shop)/[id]/page.tsx(1,2): error"],
  ["Dockerfile", "cat: Dockerfile: No such file or directory"],
])("%s is named in %j", (path, output, context) => {
  expect(mentionsIn(output, context).hasFile(path)).toBe(true);
});

test.each([
  ["web/prices.ts", "Cannot find module './prices'.", { about: "src/cart.ts" }],
  ["src/prices.ts", "FAIL adds up the prices"],
  ["notes.txt", "see the notes. Cannot load 'notes'"],
  ["src/cart.tsx", "at src/cart.ts:3:1"],
  ["a.js", "at web/a.js:3:1"],
  ["docs/index.js", "at index.js:3:1"],
  ["src/prices.test.ts", " \u2713 src/prices.test.ts (2 tests)"],
  ["build", "the build has failed"],
])("%s is not named in %j", (path, output, context) => {
  expect(mentionsIn(output, context).hasFile(path)).toBe(false);
});

test.each([
  ["dist", "ENOENT: open 'dist/a.js'", true],
  ["dist", "Cannot find module '../dist/a'\n- src/app.js", true],
  ["../common", "cat: /common/a.txt: No such file", true],
  ["dist", "at node_modules/a/dist/a.js:1:1", false],
  [".next", "src/cart.ts:1:1: 'next' is never used", false],
])("a file below %s in %j: %s", (directory, output, isNamed) => {
  expect(mentionsIn(output).hasWithin(directory)).toBe(isNamed);
});
