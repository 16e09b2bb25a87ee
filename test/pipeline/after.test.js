import { expect, test } from "vitest";
import { noting, slow, withTools, commitWith } from "./after.support.js";

test("a tool that is skipped leaves no gap, and other tools still run", () => {
  const repo = withTools({
    a: { run: slow("a") },
    b: { run: noting("b"), after: "a" },
    c: { run: noting("c"), after: ["b"] },
    other: { run: noting("other") },
  }).with({ SKIP: "b" });
  expect(commitWith(repo, "fine\n").ended.filter((name) => name !== "other")).toEqual(["a", "c"]);
  const { ended, output } = commitWith(repo, "a\n");
  expect(ended.toSorted()).toEqual(["a", "other"]);
  expect(output).toMatch(/c +.*did not run, as a failed/);
});

test("a failure that is only a warning holds no tool back", () => {
  const repo = withTools(
    { b: { run: noting("b") }, a: { run: slow("a"), "on-fail": "warn" } },
    { defaults: { after: "a" } },
  );
  expect(commitWith(repo, "a\n")).toMatchObject({ status: 0, ended: ["a", "b"] });
});
