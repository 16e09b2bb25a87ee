import { expect, test } from "vitest";
import { colorRequestFor } from "../../lib/exec/commands/ask-for-color.ts";

const scripts = {
  test: "tsc && cross-env TZ=UTC jest --ci",
  piped: "jest | tee log",
  rust: "cargo test",
  both: "node gen.js && cargo test",
  report: "eslint . -o report.txt",
};
const staged = {
  has: (path) => path === "package.json",
  readSettings: async () => JSON.stringify({ scripts }),
};

test.each([
  ["jest", { args: ["--colors"] }],
  ["npx --no-install mocha a.js", { args: ["--color"] }],
  ["uv run python -m pytest -q", { args: ["--color=yes"] }],
  ["vendor/bin/phpunit", { args: ["--colors=always"] }],
  ["npm test", { args: ["--", "--colors"] }],
  ["npm run test -- --bail", { args: ["--colors"] }],
  ["pnpm test", { args: ["--colors"] }],
  ["yarn eslint .", { args: ["--color"] }],
  ["npm run rust", { env: { CARGO_TERM_COLOR: "always" } }],
  ["npm run both", {}],
  ["npm run piped", {}],
  ["npm run report", {}],
  ["npm test --workspaces", {}],
  ["npm test --silent", { args: ["--", "--colors"] }],
  ["cross-env FORCE_COLOR=0 jest", {}],
  ["bun test", {}],
  ["jest --no-color", {}],
  ["eslint -- a.js", {}],
  ["sh -c jest", {}],
  ["tsc --noEmit", {}],
])("%s is asked with %j", async (line, request) => {
  expect(await colorRequestFor(line.split(" "), staged, "")).toEqual(request);
});
