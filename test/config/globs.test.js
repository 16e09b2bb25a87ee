import fc from "fast-check";
import { expect, test } from "vitest";
import { excludeMatcher, includeMatcher, matcher } from "../../lib/config/globs.ts";
import { repositoryWith, sandbox } from "../support/repository.js";

const NAMES = ["a", "b.js", "ab", ".c", "(x)", "a+b", "$a", "^b", "a|b", '"q"', "a b", "#a", "7"];
const PIECES = [
  ...NAMES,
  "*",
  "**",
  "*.js",
  "a*",
  "?",
  "?b",
  "[ab]",
  "[!a]*",
  "[a-c].js",
  "\\*",
  "[[:digit:]]",
];
const PATHS = NAMES.flatMap((a, i) => [
  a,
  ...NAMES.flatMap((b) => [`${a}/${b}`, `${a}/${b}/${NAMES[(i + 1) % 3]}`]),
]);
const pattern = fc
  .tuple(
    fc.constantFrom("", "", "/"),
    fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 3 }),
    fc.constantFrom("", "", "/"),
  )
  .map(([start, pieces, end]) => start + pieces.join("/") + end);

function gitsAnswers() {
  const repo = sandbox().at("repo");
  repo.git("init", "-q");
  return (globs) => {
    repo.write({
      ".git/info/exclude": globs.map((glob) => `${glob.replace(/^#/, "\\#")}\n`).join(""),
    });
    const { stdout } = repo.run(["git", "check-ignore", "-z", "--stdin"], PATHS.join("\0"));
    return stdout.split("\0").filter(Boolean);
  };
}

test("globs match what git check-ignore does", () => {
  const ignored = gitsAnswers();
  const property = fc.property(fc.array(pattern, { minLength: 1, maxLength: 2 }), (globs) => {
    expect(PATHS.filter(matcher(globs))).toEqual(ignored(globs));
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("`!` takes back all that it does in git, and only what it matches", () => {
  const ignored = gitsAnswers();
  const property = fc.property(pattern, pattern, (first, second) => {
    fc.pre(!second.startsWith("(")); // That would be an extglob.
    const [ours, gits, named] = [
      PATHS.filter(matcher([first, `!${second}`])),
      ignored([first, `!${second}`]),
      ignored([second]),
    ];
    expect(ours.filter((path) => !gits.includes(path))).toEqual([]);
    expect(gits.filter((path) => !ours.includes(path) && !named.includes(path))).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  [["*.{md}"], ["a.md", "d/a.md"], ["a.js"]],
  [["{src/a,b}.js"], ["src/a.js", "b.js"], ["d/b.js"]],
  [["{{name}}/"], ["{{name}}/a"], ["other/a"]],
  [["app/(auth)/**/*.ts?(x)"], ["app/(auth)/a.tsx", "app/(auth)/d/a.ts"], ["app/auth/a.ts"]],
  [["*.(js|ts)"], ["a.js", "d/a.ts"], ["a.css"]],
  [["!(*.test).js"], ["a.js"], ["a.test.js"]],
  [["pages/[id].js"], ["pages/[id].js", "pages/i.js"], ["pages/a.js"]],
  [["*.js"], ["a\nb.js", "d\n/a.js"], ["a.JS"]],
  [["vendor/", "!vendor/ours.js"], ["vendor/a.js"], ["vendor/ours.js"]],
  [["*.js", "!vendor/"], ["a.js"], ["vendor/d/a.js"]],
  [["src/", "!src/made/**"], ["src/a"], ["src/made/d/a"]],
  [["*", "!*/", "!*.js"], ["d/a.txt"], ["d/a.js"]],
  [["!*.js"], ["a.txt"], ["a.js"]],
])("include: %j", (globs, taken, others) => {
  expect([...taken, ...others].filter(includeMatcher(globs))).toEqual(taken);
});

test("an exclude that starts with `!` only takes back", () => {
  const isExcluded = excludeMatcher(matcher(["vendor/"]), ["!vendor/ours.js"], "");
  expect(["a.js", "vendor/a.js", "vendor/ours.js"].filter(isExcluded)).toEqual(["vendor/a.js"]);
});

test("doctor names an include that matches no file", () => {
  const repo = repositoryWith(
    { x: { lint: ["true"], include: "scr/" }, y: { lint: ["true"], include: "src/" } },
    { "src/a": "" },
  );
  expect(repo.tidyhook("doctor").stdout.match(/.*matches no file.*/g)).toEqual([
    expect.stringMatching(/warn +x .*scr\//),
  ]);
});

test("braces may make up to 1,000 patterns, and more are refused with their line", () => {
  expect(matcher(["{0,1,2,3,4,5,6,7,8,9}".repeat(3)])("407")).toBe(true);
  const repo = repositoryWith({ forbid: true });
  repo.stage({ ".tidyhook.yml": `tools:\n  forbid:\n    include: "${"{a,b}".repeat(24)}"\n` });
  expect(repo.tidyhook("check")).toMatchObject({
    status: 2,
    output: expect.stringMatching(/\.tidyhook\.yml:3: tools\.forbid\.include .*over 1000 patterns/),
  });
});
