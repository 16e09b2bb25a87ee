// `resolve --continue` passes only the stops that it has settled.
import { expect, test } from "vitest";
import { BOTH, MINE, NEW, OLD, reformatted, stop } from "../support/reformat.js";
import { succeed } from "../support/repository.js";

const resolve = (repo) => repo.tidyhook("resolve", "--continue");
const isRebasing = (repo) => repo.exists(".git/rebase-merge");
const MORE = { "a.js": MINE["a.js"].replace("3", "30") };

test.each([
  ["only by formatting", "3", "30", 0],
  ["truly", "5", "51", 1],
])("an autostash that conflicts %s is never passed over", (_, from, to, status) => {
  const repo = reformatted([MINE]).write({ "a.js": MINE["a.js"].replace(from, to) });
  stop(repo, "rebase", "--autostash", "main");
  expect(resolve(repo)).toMatchObject({
    status,
    stdout: expect.stringContaining("git stash drop"),
  });
  expect(repo.disk("a.js")).toContain(status ? "<<<<<<<" : BOTH.replace("3", "30"));
  expect(repo.committed("a.js")).toBe(BOTH);
});

test.each([1, 2])("it stops after commit %i, which is marked edit and has a conflict", (line) => {
  const repo = reformatted([MINE, MORE, { "b.txt": "" }]);
  stop(repo.with({ GIT_SEQUENCE_EDITOR: `sed -i ${line}s/^pick/edit/` }), "rebase", "-i", "main");
  for (const run of ["first", "second"]) {
    expect(succeed(resolve(repo)).stdout, run).toContain("stopped where you asked");
    expect(repo.git("rev-list", "--count", "main..HEAD"), run).toBe(`${line}\n`);
  }
  repo.run(["git", "rebase", "--continue"]);
  succeed(resolve(repo));
  expect({ isRebasing: isRebasing(repo), hasLast: repo.exists("b.txt") }).toEqual({
    isRebasing: false,
    hasLast: true,
  });
});

test.each([
  ["first", [{ broken: "" }, MINE]],
  ["after a conflict", [MINE, { broken: "" }, MORE]],
])("it stays at an exec that has failed %s", (_, commits) => {
  const repo = reformatted(commits);
  stop(repo, "rebase", "--exec", "! test -e broken", "main");
  expect({ first: resolve(repo).status, again: resolve(repo).status }).toEqual({
    first: 1,
    again: 1,
  });
  expect(repo.git("log", "-1", "--format=", "--name-only")).toBe("broken\n");
});

test("it says when git has not started", () => {
  expect(resolve(reformatted([MINE]))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("no merge or rebase is in progress"),
  });
});

test.each(["rebase", "merge"])(
  "it commits no staged markers in a %s, but those of a fixture",
  (operation) => {
    const fixture = { "fixture.txt": "<<<<<<< HEAD\n=======\n>>>>>>> other\n" };
    const repo = reformatted([{ "a.js": OLD.replace("5", "51"), ...fixture }]);
    stop(repo, operation, "main");
    repo.git("add", "a.js");
    const head = repo.git("rev-parse", "HEAD");
    expect(resolve(repo)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/a\.js:1 +conflict markers are staged\nResolve/),
    });
    expect(repo.git("rev-parse", "HEAD")).toBe(head);
    succeed(resolve(repo.stage({ "a.js": NEW })));
  },
);

test("it goes on where rerere has staged a resolution", () => {
  const repo = reformatted([MINE, MORE]);
  repo.git("config", "rerere.enabled", "true");
  repo.git("config", "rerere.autoUpdate", "true");
  const before = repo.git("rev-parse", "HEAD").trim();
  for (const run of ["first", "second"]) {
    repo.git("reset", "-q", "--hard", before);
    stop(repo, "rebase", "main");
    succeed(resolve(repo));
    expect(repo.committed("a.js"), run).toBe(BOTH.replace("3", "30"));
  }
});

const SETTINGS = [
  { "commit.cleanup": "verbatim" },
  { "commit.cleanup": "whitespace", "commit.verbose": "true" },
  { "commit.cleanup": "scissors" },
  { "core.commentChar": ";" },
  { "core.commentChar": "auto" },
];

test.each(
  SETTINGS.flatMap((settings) =>
    ["rebase", "merge", "cherry-pick"].map((operation) => [operation, settings]),
  ),
)("the message of a %s stays as it is with %j", (operation, settings) => {
  for (const message of ["Subject\n\nBody\n", "Subject\n\n#12 is fixed\n; and more\n"]) {
    const repo = reformatted([]).stage(MINE);
    repo.git("commit", "-qm", message);
    for (const [key, value] of Object.entries(settings)) repo.git("config", key, value);
    if (operation === "cherry-pick") repo.git("checkout", "-q", "main");
    const args = {
      rebase: ["main"],
      merge: ["-m", message.trim(), "main"],
      "cherry-pick": ["topic"],
    };
    stop(repo, operation, ...args[operation]);
    succeed(resolve(repo));
    expect(repo.git("log", "-1", "--format=format:%B")).toBe(message);
  }
});

test("it names the commit that it is at, those that it drops, and the command for what stays untidy", () => {
  const spaces = { "a.js": MINE["a.js"].replace("two( 2 )", "two(  2  )") };
  const repo = reformatted([MINE, spaces, { "new.js": "b( 1 )\n" }]);
  const [, second, first] = repo.git("log", "--format=%h", "--abbrev=7").split("\n");
  stop(repo, "rebase", "main");
  const { stdout } = succeed(resolve(repo));
  expect(stdout.match(/(at|dropped) \w+ "Change"/g)).toEqual([
    `at ${first} "Change"`,
    `at ${second} "Change"`,
    `dropped ${second} "Change"`,
  ]);
  succeed(repo.tidyhook(...stdout.match(/`tidyhook (fix --commits.*)`/)[1].split(" ")));
  expect(repo.committed("new.js")).toBe("b(1);\n");
});

test.each(["merge", "rebase"])(
  "in a %s, fix, check, doctor and the guard name resolve",
  (operation) => {
    const repo = reformatted([MINE]);
    stop(repo, operation, "main");
    for (const command of ["fix", "check", "doctor"])
      expect(repo.tidyhook(command).output, command).toContain("`tidyhook resolve`");

    repo.stage({ ".tidyhook.yml": "tools: { conflict-markers: true }\n" }).git("add", "a.js");
    const [, unresolve] = /`(git .*?)`.*`tidyhook resolve`/.exec(
      repo.tidyhook("pre-commit").output,
    );
    succeed(repo.run(["sh", "-c", unresolve]));
    succeed(repo.tidyhook("resolve"));
    expect(repo.staged("a.js")).toBe(BOTH);
  },
);

test("it stops at an edit whose conflict an earlier call has settled", () => {
  const repo = reformatted([MINE, { "b.txt": "" }]);
  stop(repo.with({ GIT_SEQUENCE_EDITOR: "sed -i 1s/^pick/edit/" }), "rebase", "-i", "main");
  succeed(repo.tidyhook("resolve"));
  succeed(resolve(repo));
  expect({ isRebasing: isRebasing(repo), committed: repo.committed("a.js") }).toEqual({
    isRebasing: true,
    committed: BOTH,
  });
});

test("it knows markers of another size", () => {
  const repo = reformatted([MINE]).write({ ".git/info/attributes": "* conflict-marker-size=5\n" });
  stop(repo, "rebase", "main");
  repo.git("add", "a.js");
  expect(resolve(repo).stdout).toContain("conflict markers are staged");
});

test.each([
  ["core.commentChar", "auto"],
  ["commit.cleanup", "whitespace"],
])("with %s=%s, a reword keeps its lines that start with #", (key, value) => {
  const message = `#42 add b\n\n-- ${"-".repeat(24)} >8 ${"-".repeat(24)}\nDetails\n`;
  const repo = reformatted([MINE]).stage({ "b.txt": "" });
  repo.git("commit", "-qm", message);
  repo.git("config", key, value);
  stop(repo.with({ GIT_SEQUENCE_EDITOR: "sed -i 2s/^pick/reword/" }), "rebase", "-i", "main");
  succeed(resolve(repo));
  expect(repo.git("log", "-1", "--format=format:%B")).toBe(message);
});
