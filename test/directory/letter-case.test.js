/** These hold on any disk. They matter most where TMPDIR is on one that ignores case. */
import { expect, test } from "vitest";
import { collidingPaths, isAnyRespelled } from "../../lib/directory/letter-case.ts";
import { repositoryWith, shell, succeed } from "../support/repository.js";

test("paths collide by case and by Unicode form", () => {
  const paths = ["A/b", "a/B", "a/c", "\u00e9", "e\u0301"];
  expect([...collidingPaths(paths)]).toEqual(["A/b", "a/B", "\u00e9", "e\u0301"]);
});

test.each([
  [["Shop/"], ["shop/"], true],
  [["Shop/"], ["Shop/", "cart/"], false],
  [["Shop/", "shop/"], ["Shop/", "shop/"], false],
])("from %j to %j, a directory is respelled: %s", (before, after, expected) => {
  expect(isAnyRespelled(before, after)).toBe(expected);
});

test("tools see the new spelling of a directory that holds a cache", () => {
  const run = shell('ls >"$HOME/seen"; mkdir -p shop/.cache; touch shop/.cache/x');
  const repo = repositoryWith({ x: { run } }, { "Shop/a": "" });
  repo.stage({ "Shop/b": "" }).commit();
  repo.git("mv", "Shop", "between");
  repo.git("mv", "between", "shop");
  repo.commit();
  expect(repo.disk("../home/seen")).toBe("shop\n");
});

/** Stages a file without writing it, as the disk may hold only one of two spellings. */
function stageBlob(repo, path, text) {
  const oid = succeed(repo.run(["git", "hash-object", "-w", "--stdin"], text)).stdout.trim();
  repo.git("update-index", "--add", "--cacheinfo", `100644,${oid},${path}`);
}

function withBothSpellings(tools) {
  const repo = repositoryWith(tools, { a: "lower\n" });
  stageBlob(repo, "A", "upper\n");
  repo.with({ NO_TIDYHOOK: "1" }).commit();
  return repo;
}

test("a command is not taken to have changed one spelling into the other", () => {
  const repo = withBothSpellings({ x: { run: ["true"] } });
  expect(repo.stage({ b: "" }).commit().stderr).not.toContain("changed in the copy");
  expect({ "a committed": repo.committed("a"), "A committed": repo.committed("A") }).toEqual({
    "a committed": "lower\n",
    "A committed": "upper\n",
  });
});

test("a fixer's result for one spelling never has the text of the other", () => {
  const append = (word) => ({ fix: shell(`for f; do echo ${word} >>"$f"; done`), include: "[aA]" });
  const repo = withBothSpellings({ x: append("x"), y: append("y") });
  stageBlob(repo, "A", "new\n");
  repo.commit();
  expect({ "a committed": repo.committed("a"), "A committed": repo.committed("A") }).toEqual({
    "a committed": "lower\n",
    "A committed": "new\nx\ny\n",
  });

  stageBlob(repo, "A", "upper\n");
  stageBlob(repo, "a", "other\n");
  const { status, stderr } = repo.tryCommit();
  if (status !== 0) expect(stderr).toContain("cannot tell from another's");
  const added = status === 0 ? "x\ny\n" : "";
  expect({ "a staged": repo.staged("a"), "A staged": repo.staged("A") }).toEqual({
    "a staged": `other\n${added}`,
    "A staged": `upper\n${added}`,
  });
});
