import { expect, test } from "vitest";
import { BOTH, MINE, NEW, OLD, reformatted, stop } from "../support/reformat.js";
import { repository, succeed } from "../support/repository.js";

test("it settles a revert and a stash pop", () => {
  const repo = reformatted([]).write(MINE);
  repo.git("stash", "-q");
  repo.git("checkout", "-q", "main");
  stop(repo, "stash", "pop");
  succeed(repo.tidyhook("resolve", "--continue"));
  expect({ staged: repo.staged("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    staged: BOTH,
    onDisk: BOTH,
  });

  const other = repository({ "a.js": OLD }, { install: false })
    .seed(MINE)
    .seed({ ".prettierrc": "{}\n", "a.js": BOTH });
  stop(other, "revert", "--no-edit", "HEAD~");
  succeed(other.tidyhook("resolve", "--continue"));
  expect(other.committed("a.js")).toBe(NEW.replace("5", "50"));
});

test.each([
  ["has been edited", MINE, (repo) => repo.write({ "a.js": `${repo.disk("a.js")}// mine\n` })],
  ["cannot be tidied", { "a.js": `${OLD}(\n` }, () => undefined],
])("a file that %s is left alone", (reason, mine, edit) => {
  const repo = reformatted([mine]);
  stop(repo, "merge", "main");
  edit(repo);
  const before = repo.state();
  expect({ stdout: repo.tidyhook("resolve").stdout, state: repo.state() }).toEqual({
    stdout: expect.stringContaining(reason),
    state: before,
  });
});

test.each([
  [NEW, 0, false],
  [NEW.replace("5", "50"), 1, true],
])("a deletion wins only over formatting: %j", (theirs, status, stays) => {
  const repo = reformatted([], theirs);
  repo.git("rm", "-q", "a.js");
  repo.commit();
  stop(repo, "merge", "main");
  const before = repo.state();
  expect({ status: repo.tidyhook("resolve").status, "a.js exists": repo.exists("a.js") }).toEqual({
    status,
    "a.js exists": stays,
  });
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test("a deletion does not win over a rename", () => {
  const repo = reformatted([], NEW);
  repo.git("rm", "-q", "a.js");
  repo.commit();
  repo.git("checkout", "-q", "-b", "moved", "main~");
  repo.git("mv", "a.js", "b.js");
  stop(repo.seed({ ".prettierrc": "{}\n" }), "merge", "topic");
  expect({ status: repo.tidyhook("resolve").status, "b.js exists": repo.exists("b.js") }).toEqual({
    status: 1,
    "b.js exists": true,
  });
});

test("undo brings a settled conflict back, until git has gone on", () => {
  const repo = reformatted([MINE]);
  stop(repo, "merge", "main");
  const before = repo.state();
  succeed(repo.tidyhook("resolve"));
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
  succeed(repo.tidyhook("resolve", "--continue"));
  expect({ status: repo.tidyhook("undo").status, isClean: repo.isClean() }).toEqual({
    status: 1,
    isClean: true,
  });
});

test.each([
  ["rebase", "topic", "main"],
  ["cherry-pick", "main", "main..topic"],
])("--continue keeps the author, and lines that begin with #, in a %s", (operation, on, what) => {
  const repo = reformatted([MINE]);
  const message = "#12 is fixed\n\n# Why\nBecause.";
  repo.git("commit", "--amend", "--author=B <b@example.org>", "--date=@86400 +0100", "-m", message);
  repo.seed({ "b.txt": "b\n" }).git("checkout", "-q", on);
  stop(repo, operation, "--signoff", what);
  succeed(repo.tidyhook("resolve", "--continue"));
  expect(repo.git("log", "-1", "--date=raw", "--format=%an %ad %B", "HEAD~")).toMatch(
    new RegExp(`^B 86400 \\+0100 ${message}\\n\\nSigned-off-by: .*\\n+$`),
  );
  expect({
    "a.js committed": repo.committed("a.js"),
    "b.txt committed": repo.committed("b.txt"),
  }).toEqual({ "a.js committed": BOTH, "b.txt committed": "b\n" });
});

test("--continue does not skip a patch that git could not apply", () => {
  const repo = reformatted([MINE]);
  const patch = repo.git("format-patch", "-1", "-o", ".git/patches").trim();
  repo.git("checkout", "-q", "main");
  expect(repo.run(["git", "am", patch]).status).not.toBe(0);
  expect(repo.tidyhook("resolve", "--continue").status).toBe(1);
  expect(repo.exists(".git/rebase-apply")).toBe(true);
});

test("--continue does not leave out a commit that an untracked file has stopped", () => {
  const repo = reformatted([MINE, { "b.txt": "b\n" }, { "c.txt": "c\n" }]);
  repo.git("checkout", "-q", "main");
  stop(repo.write({ "b.txt": "in the way\n" }), "cherry-pick", "main..topic");
  expect(repo.tidyhook("resolve", "--continue").status).toBe(1);
  repo.git("clean", "-fq", "b.txt");
  const [, id] = /without applying (\w+)/.exec(repo.tidyhook("resolve", "--continue").stderr);
  repo.git("cherry-pick", id);
  repo.git("cherry-pick", "--continue");
  expect({
    "b.txt committed": repo.committed("b.txt"),
    "c.txt committed": repo.committed("c.txt"),
  }).toEqual({ "b.txt committed": "b\n", "c.txt committed": "c\n" });
});

test("--continue keeps lines that begin with # in the message of a merge", () => {
  const repo = reformatted([MINE]);
  stop(repo, "merge", "-m", "Take main\n\n#12 needs it", "main");
  succeed(repo.tidyhook("resolve", "--continue"));
  expect(repo.git("log", "-1", "--format=%B")).toBe("Take main\n\n#12 needs it\n\n");
  expect(repo.git("rev-parse", "HEAD^2")).toBe(repo.git("rev-parse", "main"));
});

test("a conflict in the file that turns a tool on has to be resolved first", () => {
  const repo = reformatted([{ ...MINE, ".prettierrc": '{ "semi": false }\n' }]);
  stop(repo, "merge", "main");
  expect(repo.tidyhook("resolve")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(".prettierrc has merge conflicts"),
  });
});
