import { inject, test } from "vitest";
import { TOOLS } from "../../scripts/tools.js";

/**
 * `test`, for one that needs real programs. Without them it is skipped by name. In CI it fails, if
 * Debian has them.
 */
export function testWith(...tools) {
  const missing = tools.filter((name) => inject("missingTools").includes(name));
  if (missing.length === 0) return test;
  const reason = `needs ${missing.join(" and ")}`;
  const isRequired = process.env.CI === "true" && missing.some((name) => TOOLS[name].debian);
  function leaveOut({ skip }) {
    if (isRequired) throw new Error(reason);
    skip(reason);
  }
  return Object.assign((name) => test(name, leaveOut), {
    each: (rows) => (name) => test.for(rows)(name, (_, context) => leaveOut(context)),
  });
}
