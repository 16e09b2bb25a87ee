import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import { UNTIDY_PERL } from "../support/perl.js";
import { repository, TIDY, UNTIDY } from "../support/repository.js";
import { CACHE, check } from "./cache.support.js";

testWith("perltidy")("a second check asks the formatters only about what has changed", () => {
  const repo = repository({
    ".prettierrc": "",
    ".perltidyrc": "",
    "a.js": UNTIDY,
    "b.js": TIDY,
    "a.pl": UNTIDY_PERL,
  });
  const first = check(repo);
  expect(first.asked).toEqual(expect.arrayContaining(["format a.js", "perltidy a.pl"]));
  expect(check(repo)).toEqual({ patch: first.patch, asked: [] });
  expect(check(repo.write({ "b.js": UNTIDY })).asked).toEqual(["format b.js"]);
});

test("--no-cache neither reads nor writes it", () => {
  const repo = repository().seed({ "a.js": UNTIDY });
  check(repo, "--no-cache");
  expect(repo.exists(CACHE)).toBe(false);
  check(repo);
  expect(check(repo, "--no-cache").asked).toContain("format a.js");
});
