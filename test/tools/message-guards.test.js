import { expect, test } from "vitest";
import { repositoryWith, succeed } from "../support/repository.js";

const commit = (repo, ...args) => repo.run(["git", "commit", "-q", "--allow-empty", ...args]);
const subjectOf = (repo) => repo.git("log", "-1", "--format=%s").trim();
/** An editor that types at the end of the first line. */
const typing = (repo, text) =>
  repo.standIn("editor", `sed -i '1s/$/${text}/' "$1"`).with({ GIT_EDITOR: "editor" });
const LONG = "word ".repeat(15).trim();

test.each([
  ["Add it\n\nBecause.", []],
  ["add it.\nNow", ["capital", "full-stop", "blank-line"]],
  [`A ${LONG}\n\n${LONG}`, ["subject-width", "body-width"]],
  [`${"É".repeat(60)}\n\nhttps://example.com/${"a".repeat(80)}`, []],
  [`fixup! ${LONG}.`, []],
  ["#12 is fixed.", ["full-stop"]],
])("the message %j is committed with the warnings %j", (message, rules) => {
  const { output } = succeed(commit(repositoryWith({ message: {} }), "-m", message));
  expect(output.match(/(?<=\()[a-z-]+(?=\)$)/gm) ?? []).toEqual(rules);
});

test.each(["#", ";", "auto"])(
  "with the comment character %s, comments and the diff do not count",
  (mark) => {
    const repo = repositoryWith({ message: { "body-width": 20, "on-warn": "fail" } }).stage({
      a: LONG,
    });
    repo.git("config", "core.commentChar", mark);
    expect(commit(repo, "-v", "--allow-empty-message").output).toContain("the message is empty");
    expect(commit(typing(repo, "add it"), "-v").output).toContain(
      "git commit -e -F .git/COMMIT_EDITMSG",
    );
    succeed(commit(typing(repo, "Add it"), "-v"));
  },
);

test("a merge is exempt from both guards", () => {
  const repo = repositoryWith({ message: { "on-warn": "fail" }, ticket: { prefixes: "OPS" } });
  repo.git("branch", "OPS-1");
  repo.seed({ a: "" }).git("checkout", "-q", "OPS-1");
  repo.seed({ b: "" }).git("merge", "-q", "main", "-m", "bring it in.");
  expect(subjectOf(repo)).toBe("bring it in.");
});

function onTicketBranch() {
  const repo = repositoryWith({ ticket: { prefixes: ["OPS", "DEV"] } });
  repo.git("checkout", "-qb", "feature/ops-12-login");
  return repo;
}

test("ticket prepends the branch's id, once", () => {
  const repo = onTicketBranch();
  succeed(commit(repo, "-m", "Café"));
  succeed(commit(repo, "--amend"));
  expect(subjectOf(repo)).toBe("OPS-12: Café");
  succeed(commit(typing(repo, "Typed")));
  expect(subjectOf(repo)).toBe("OPS-12: Typed");
  succeed(commit(repo, "--fixup=main"));
  expect(subjectOf(repo)).toBe("fixup! Start");
});

test("ticket objects to another id, to none, and to the id alone", () => {
  const repo = onTicketBranch();
  expect(commit(repo, "-m", "OPS-123: Add").output).toContain(
    "names OPS-123, but the branch is for OPS-12",
  );
  expect(commit(repo)).toMatchObject({
    status: 1,
    output: expect.stringContaining("the message is empty"),
  });
  repo.git("checkout", "-q", "main");
  expect(commit(repo, "-m", "DROPS-1 is no id").output).toContain("needs a ticket id");
  succeed(commit(repo, "-m", "Add\n\nFor DEV-3."));
});

test("ticket leaves a rebase alone", () => {
  const repo = onTicketBranch().seed({ a: "" });
  succeed(
    typing(repo, " again")
      .with({ GIT_SEQUENCE_EDITOR: "sed -i s/^pick/reword/" })
      .run(["git", "rebase", "-i", "main"]),
  );
  expect(subjectOf(repo)).toBe("Change again");
});
