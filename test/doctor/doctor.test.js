import { expect, test } from "vitest";
import { repositoryWith } from "../support/repository.js";

test("a sound set-up passes, with the version of each tool", () => {
  const repo = repositoryWith({ prettier: { version: "3" }, x: { run: ["true"] } });
  expect(repo.tidyhook("doctor")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/ok +prettier +3\.\d+\.\d+\n +ok +x +ready/),
  });
});
