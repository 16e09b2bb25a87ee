import fs from "node:fs";
import { expect, test } from "vitest";
import { repository, repositoryWith, succeed, TIDY, UNTIDY } from "../support/repository.js";

const PARTLY = `${UNTIDY}let  b\n`;

test("before a commit, it restores the index and the disk, even after git gc", () => {
  const repo = repository().stage({ "a.js": UNTIDY, "b.js": UNTIDY }).write({ "a.js": PARTLY });
  const before = repo.state();
  succeed(repo.tidyhook("pre-commit"));
  repo.git("gc", "-q", "--prune=now");
  expect(repo.at("sub").tidyhook("undo").stdout).toContain("restored 2 files");
  expect({ state: repo.state(), staged: repo.staged("a.js"), gitStatus: repo.status() }).toEqual({
    state: before,
    staged: UNTIDY,
    gitStatus: "AM a.js\nA  b.js\n",
  });
  expect(repo.tidyhook("undo").stdout).toContain("nothing to undo");
});

test("after a commit, it restores the disk alone", () => {
  const repo = repository().stage({ "a.js": UNTIDY }).write({ "a.js": PARTLY });
  repo.commit();
  repo.stage({ "tidy.js": TIDY }).commit();
  succeed(repo.tidyhook("undo"));
  expect({ staged: repo.staged("a.js"), onDisk: repo.disk("a.js") }).toEqual({
    staged: TIDY,
    onDisk: PARTLY,
  });
});

test("it refuses, file by file, to overwrite later work, and says where the copy is", () => {
  const repo = repository().stage({ "edited.js": UNTIDY, "restaged.js": UNTIDY, "b.js": UNTIDY });
  succeed(repo.tidyhook("pre-commit"));
  const { status, stderr } = repo
    .write({ "edited.js": "later\n" })
    .stage({ "restaged.js": "later\n" })
    .tidyhook("undo");
  expect({
    status,
    "edited.js on disk": repo.disk("edited.js"),
    staged: repo.staged("restaged.js"),
    "b.js on disk": repo.disk("b.js"),
  }).toEqual({
    status: 1,
    "edited.js on disk": "later\n",
    staged: "later\n",
    "b.js on disk": UNTIDY,
  });
  expect(fs.readFileSync(/edited\.js.*\n +the saved copy is (.+)/.exec(stderr)[1], "utf8")).toBe(
    UNTIDY,
  );
});

test("the last 20 runs are kept, for the user's eyes only, and any can be named", () => {
  const repo = repositoryWith({ upper: { format: ["tr", "a-z", "A-Z"] } });
  for (let run = 1; run <= 22; run++) repo.stage({ [`f${run}`]: "text\n" }).commit();
  const lines = repo.tidyhook("undo", "--list").stdout.trimEnd().split("\n");
  expect({ count: lines.length, newest: lines[0], oldest: lines[19] }).toEqual({
    count: 20,
    newest: expect.stringMatching(/22 .* pre-commit +f22/),
    oldest: expect.stringMatching(/f3$/),
  });
  const records = repo.path(".git/tidyhook/undo");
  for (const name of ["", ...fs.readdirSync(records, { recursive: true })])
    expect(fs.statSync(`${records}/${name}`).mode & 0o077).toBe(0);

  succeed(repo.tidyhook("undo", "5"));
  expect({
    "f5 on disk": repo.disk("f5"),
    "f22 on disk": repo.disk("f22"),
    status: repo.tidyhook("undo", "1").status,
  }).toEqual({ "f5 on disk": "text\n", "f22 on disk": "TEXT\n", status: 2 });
});

test("a record of format 1 is read, and a later format is refused", () => {
  const repo = repository().write({ "a.js": "new\n" });
  const [before, after] = [
    "ec4dd4cb7b382d2db7b724b95e5ae2f0a5ac1c6e143e90b2d095547cb36b0eec",
    "838a4e5c82a54d340e4743be586a542067799356c339ed54f5f8abf42a7b6f77",
  ];
  const run = {
    version: 1,
    time: "2026-01-01T00:00:00.000Z",
    command: "fix",
    index: [],
    working: [{ path: "a.js", before, after }],
  };
  repo.write({
    ".git/tidyhook/undo/1/run.json": JSON.stringify({ ...run, version: 3 }),
    [`.git/tidyhook/undo/1/${before}`]: "old\n",
  });
  expect(repo.tidyhook("undo")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("later tidyhook"),
  });
  succeed(repo.write({ ".git/tidyhook/undo/1/run.json": JSON.stringify(run) }).tidyhook("undo"));
  expect(repo.disk("a.js")).toBe("old\n");
});

test("after a stopped commit -a, it restores the disk", () => {
  const repo = repository()
    .seed({ "a.js": "" })
    .write({ ".git/hooks/commit-msg": "#!/bin/sh\nexit 1\n" });
  const before = repo.stage({ "a.js": "let first;\n" }).write({ "a.js": UNTIDY }).state();
  expect({ status: repo.tryCommit("-a").status, onDisk: repo.disk("a.js") }).toEqual({
    status: 1,
    onDisk: TIDY,
  });
  succeed(repo.tidyhook("undo"));
  expect(repo.state()).toEqual(before);
});

test("a repeat goes further back, even after a refusal", () => {
  const repo = repository();
  for (const name of ["a.js", "b.js"]) repo.stage({ [name]: UNTIDY }).commit();
  expect(repo.write({ "b.js": "edited\n" }).tidyhook("undo").status).toBe(1);
  succeed(repo.tidyhook("undo"));
  expect({ "a.js on disk": repo.disk("a.js"), "b.js on disk": repo.disk("b.js") }).toEqual({
    "a.js on disk": UNTIDY,
    "b.js on disk": "edited\n",
  });
  expect(repo.tidyhook("undo").stdout).toContain("nothing to undo");
});
