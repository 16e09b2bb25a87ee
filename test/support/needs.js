import { inject, test } from "vitest";

/** `test`, for one that needs real programs. Without them it is skipped by name; in CI it fails. */
export function testWith(...tools) {
  const missing = tools.filter((name) => inject("missingTools").includes(name));
  if (missing.length === 0) return test;
  const reason = `${missing.join(" and ")} could not be installed`;
  const without = (name) =>
    test(name, ({ skip }) => {
      if (process.env.CI === "true") throw new Error(reason);
      skip(reason);
    });
  return Object.assign(without, { each: () => without });
}
