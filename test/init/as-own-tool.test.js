import { expect, test } from "vitest";
import { namesFor } from "../../lib/init/as-own-tool.ts";

test.each([
  ["npm run lint", "lint"],
  ["cd web && npm run lint", "lint"],
  ["npx # slow", "command"],
  ["# the types\nnpx tsc", "tsc"],
])("the tool for %j is named %s", (line, name) => {
  expect(namesFor({ words: ["sh", "-c", line] })[0]).toBe(name);
});
