import { expect, test } from "vitest";
import { BOTH, MINE, OLD, reformatted, stop } from "../support/reformat.js";
import { succeed } from "../support/repository.js";

test.each([
  ["merge", (repo) => stop(repo, "merge", "main")],
  ["rebase", (repo) => stop(repo, "rebase", "main")],
  ["rebase", (repo) => stop(repo, "rebase", "--apply", "main")],
  [
    "cherry-pick",
    (repo) => (repo.git("checkout", "-q", "main"), stop(repo, "cherry-pick", "main..topic")),
  ],
])("--continue finishes a %s, and drops what only reformatted", (operation, start) => {
  const repo = reformatted([MINE, { "a.js": MINE["a.js"].replace("two( 2 )", "two(  2  )") }]);
  start(repo);
  expect(succeed(repo.tidyhook("resolve", "--continue")).stdout).toContain(
    `the ${operation} is finished`,
  );
  expect({ committed: repo.committed("a.js"), isClean: repo.isClean() }).toEqual({
    committed: BOTH,
    isClean: true,
  });
});

test("a true conflict has markers around its lines alone, in the user's style and line ends", () => {
  const repo = reformatted([{ "a.js": OLD.replace("5", "51") }], undefined, {
    ".gitattributes": "*.js text eol=crlf\n",
  });
  repo.git("config", "merge.conflictStyle", "diff3");
  stop(repo, "merge", "main");
  for (const _ of [1, 2]) {
    expect(repo.tidyhook("resolve"), `run ${_}`).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/a\.js:5 +both sides/),
    });
    expect(repo.disk("a.js")).toMatch(
      /four\(4\);\r\n<{7} HEAD\r\nfive\(51\);\r\n\|{7} \w+\r\nfive\(5\);\r\n={7}\r\nfive\(50\);\r\n>{7} main\r\n$/,
    );
  }
  expect(repo.status()).toContain("UU a.js");
});
