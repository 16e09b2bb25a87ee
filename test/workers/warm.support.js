import { expect } from "vitest";
import { PROJECT, succeed, TIDY, UNTIDY } from "../support/repository.js";

export const RECORD = ".git/tidyhook/warm";
export const PATIENT = { NODE_OPTIONS: `--require=${PROJECT}/test/support/patient.cjs` };

/** Tidies a file, and says whether a warm worker did it. */
export function isServedWarm(repo, name = "a.js", [untidy, tidy] = [UNTIDY, TIDY]) {
  const { stderr } = succeed(
    repo.stage({ [name]: untidy }).tidyhook("pre-commit", "--verbose", "--no-cache"),
  );
  expect(repo.staged(name)).toBe(tidy);
  return /\(warm\)' (format|perltidy)/.test(stderr);
}
