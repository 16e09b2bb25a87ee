// The rules behind a switch, in process.
import { expect, test } from "vitest";
import { toolsToAwait } from "../../lib/init/in-order.ts";
import { kindOfCommand } from "../../lib/init/known-commands.ts";
import { editedScripts, withEdits } from "../../lib/init/manifest-edits.ts";
import { usersOf } from "../../lib/init/other-users.ts";

const SCRIPTS = {
  lint: "eslint . && tsc --noEmit",
  "lint:fix": "npm run lint:js -- --fix",
  "lint:js": "eslint --cache",
  test: "vitest run",
  pretest: "npm run build",
  loop: "npm run loop",
};

test.each([
  ["npx --no-install eslint --max-warnings 0 {files}", "check"],
  ["pnpm lint", "check"],
  ["bundle exec rubocop {files}", "check"],
  ["uv run ruff format --check {files}", "check"],
  ["cargo fmt -- --check", "check"],
  ["yarn lint:fix {files}", "fixer"],
  ["gofmt -l -w {files}", "fixer"],
  ["vendor/bin/pint {files}", "fixer"],
  ["pnpm -F web exec eslint --fix {files}", "fixer"],
  ["tsc", undefined],
  ["tsc --build", undefined],
  ["jest -u", undefined],
  ["npm test", undefined],
  ["npm run loop", undefined],
  ["prettier --write . {files}", undefined],
  ["eslint --fix {files} && git add -A", undefined],
  ["eslint {files} >report.txt", undefined],
  ["make check", undefined],
])("%s is known as: %s", (line, kind) => {
  expect(kindOfCommand(line.split(" "), { manifest: { scripts: SCRIPTS } })).toBe(kind);
});

const OURS = "tidyhook install || exit 0";
test.each([
  ["husky", OURS],
  ["husky || true", OURS],
  ["bun x husky", OURS],
  ["is-ci || husky install", OURS],
  ['[ -z "$CI" ] && husky', OURS],
  ["cd .. && husky web/.husky", OURS],
  ["if [ -d .git ]; then husky; fi", OURS],
  ["husky && tsc -b", `tsc -b && (${OURS})`],
  ["husky; tsc -b", `tsc -b && (${OURS})`],
  ["(cd .. && husky) && tsc -b", `tsc -b && (${OURS})`],
  ["tsc -b && node -e \"try { require('husky').install(); } catch {}\"", `tsc -b && (${OURS})`],
  ["[ -d .git ] && husky || true; tsc", `tsc && (${OURS})`],
  ["tsc && husky; make", `tsc; make && (${OURS})`],
  ["tsc # build", `(${OURS}) && tsc # build`],
  ["run-s husky build", `run-s husky build && (${OURS})`],
  ["husky & npm run build", `husky & npm run build && (${OURS})`],
  ["(husky && tsc -b) || true", `(husky && tsc -b) || true && (${OURS})`],
])("the script %j becomes %j", (prepare, expected) => {
  const husky = { installer: /\bhusky\b/, scripts: [["prepare", prepare]] };
  expect(editedScripts({ scripts: { prepare } }, [husky], "prepare").get("prepare")).toBe(expected);
});

test.each([
  ['{\n\t"a": [1, 2],\n\t"b": 1,\n\t"c": 2\n}\n', '{\n\t"a": [1, 2],\n\t"c": 2\n}\n'],
  ['{\r\n  "a": 1,\r\n  "b": {}\r\n}', '{\r\n  "a": 1\r\n}'],
  ['{"a":1,"b":2}', '{"a":1}'],
])("an edit keeps the layout of %j", (text, expected) => {
  expect(withEdits(text, [{ keys: ["b"] }])).toBe(expected);
});

test.each([
  ["pre-commit", "      - run: pre-commit run --all-files", "runs"],
  ["pre-commit", "      - uses: pre-commit/action@v3", "runs"],
  ["pre-commit", 'session.run("pre-commit", "run")', "runs"],
  ["pre-commit", "\tpre-commit install", "installs"],
  ["pre-commit", "  pre-commit:", undefined],
  ["pre-commit", "key: ${{ hashFiles('.pre-commit-config.yaml') }}", undefined],
  ["lefthook", '[ -n "$CI" ] || lefthook install', "installs"],
  ["lefthook", "run: npx lefthook run pre-commit", "runs"],
  ["lint-staged", 'import lintStaged from "lint-staged";', "runs"],
  ["lint-staged", "  run: pnpm lint-staged --diff main", "runs"],
  ["lint-staged", '  ignoreDependencies: ["lint-staged"],', undefined],
  ["husky", "const husky = (await import('husky')).default", "installs"],
  ["husky", "  HUSKY: 0", undefined],
  ["husky", '  ignores: [".husky/"],', undefined],
])("for %s, the line %j %s", (program, line, expected) => {
  const [user] = usersOf([{ path: "a", lines: [line] }], program, [".pre-commit-config.yaml"]);
  expect(user && (user.isInstaller ? "installs" : "runs")).toBe(expected);
});

// A capital letter may produce something, and `&` did not wait for the one before it.
test.each([
  ["A B c", { B: "A", c: "B" }],
  ["a b C", {}],
  ["A &B &c", {}],
  ["A B &C d", { B: "A", C: "A", d: "BC" }],
])("the old order %j needs the waits %j", (order, expected) => {
  const placed = order.split(" ").map((word) => ({
    task: { hook: "pre-push", isParallel: word.startsWith("&") },
    tool: { name: word.at(-1), mayProduce: /[A-Z]/.test(word) },
  }));
  const waits = [...toolsToAwait(placed)]
    .filter(([, others]) => others.length > 0)
    .map(([{ name }, others]) => [name, others.map((other) => other.name).join("")]);
  expect(Object.fromEntries(waits)).toEqual(expected);
});
