import { expect, test } from "vitest";
import { repository, succeed } from "../support/repository.js";
import { RECORD, PATIENT, isServedWarm } from "./warm.support.js";

test("it is off by default, and in CI", () => {
  const repo = repository().with(PATIENT);
  repo.git("config", "--global", "--unset", "tidyhook.warm");
  expect({ isServedWarm: isServedWarm(repo), "RECORD exists": repo.exists(RECORD) }).toEqual({
    isServedWarm: false,
    "RECORD exists": false,
  });
  expect(repo.tidyhook("warm", "status").stdout).toContain("off");
  succeed(repo.tidyhook("warm", "on"));
  expect({
    isWarm: isServedWarm(repo),
    isWarmInCi: isServedWarm(repo.with({ CI: "true" })),
  }).toEqual({ isWarm: true, isWarmInCi: false });
});
