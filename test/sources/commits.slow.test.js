import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { testWith } from "../support/needs.js";
import {
  BROKEN,
  repositoryWith,
  shell,
  succeed,
  TIDY,
  TIDYHOOK,
  until,
  UNTIDY,
} from "../support/repository.js";
import { sabotage } from "../support/sabotage.js";
import { FIX, id, branch, name } from "./commits.support.js";

const everything = (repo) => [repo.git("for-each-ref", "refs/heads"), repo.state()];
const step = fc.tuple(
  fc.constantFrom("edit", "edit", "edit", "rename", "remove", "merge main", "merge side", "empty"),
  name,
);

test(
  "in any history, each commit gets tidy, the graph stays, and undo restores all",
  { timeout: 1_800_000 },
  () => {
    const property = fc.property(fc.array(step, { minLength: 4, maxLength: 9 }), (steps) => {
      const old = "some old\nlines that\nare not\ntidy\n";
      const repo = branch(
        [],
        repositoryWith(
          { up: { include: "*.txt", format: ["tr", "a-z", "A-Z"] } },
          { "old.txt": old },
        ),
      ).with({ NO_TIDYHOOK: "1" });
      const append = (file, line) => ({
        [file]: `${repo.exists(file) ? repo.disk(file) : ""}${line}\n`,
      });
      for (const [i, [action, file]] of steps.entries()) {
        if (action.startsWith("merge")) {
          repo.git("checkout", "-q", ...(action === "merge main" ? ["main"] : ["--detach"]));
          const side = id(repo.seed({ [`${action.slice(6)}${i}.txt`]: `from ${i}\n` }), "HEAD");
          repo.git("checkout", "-q", "topic");
          repo.git("merge", "-q", "--no-ff", "--no-edit", side);
          continue;
        }
        if (action === "edit" || !repo.exists(file)) repo.stage(append(file, `line ${i}`));
        else if (action === "rename") repo.git("mv", file, `moved${i}.txt`);
        else if (action === "remove") repo.git("rm", "-q", file);
        repo.commit("--allow-empty", "-m", `Step ${i}`);
      }
      repo
        .stage(append("a.txt", "staged"))
        .write(append("a.txt", "unstaged"))
        .write({ "new.txt": "untracked\n" });

      const log = (...format) => repo.git("log", "--topo-order", ...format, "main..topic");
      const shape = () => log("--graph", "--format=%an %ad %B");
      const contents = () =>
        log("--format=%H")
          .split("\n")
          .filter(Boolean)
          .map((commit) =>
            repo
              .run(["git", "grep", "", commit, "--", "*.txt"])
              .stdout.replaceAll(`${commit}:`, ""),
          );
      const [before, oldShape, oldContents, work] = [
        everything(repo),
        shape(),
        contents(),
        [repo.staged("a.txt"), repo.disk("a.txt")],
      ];
      succeed(repo.tidyhook(...FIX));

      expect(shape()).toBe(oldShape);
      const tidy = (text) =>
        text.replace(/^(.*?):(.*)/gm, (line, file, rest) =>
          /^main/.test(file) ||
          (file === "old.txt" &&
            text
              .match(/^old.txt:.*\n/gm)
              .join("")
              .replaceAll("old.txt:", "") === old)
            ? line
            : `${file}:${rest.toUpperCase()}`,
        );
      expect(contents()).toEqual(oldContents.map(tidy));
      expect([repo.staged("a.txt"), repo.disk("a.txt")].map((text) => text.toLowerCase())).toEqual(
        work,
      );
      expect(repo.status().replace(/^.. a\.txt\n/, "")).toBe("?? new.txt\n");
      const after = everything(repo);
      succeed(repo.tidyhook(...FIX));
      expect(everything(repo)).toEqual(after);
      succeed(repo.tidyhook("undo"));
      expect(everything(repo)).toEqual(before);
    });
    fc.assert(property, {
      seed: 1,
      endOnFailure: true,
      numRuns: process.env.LONG === "1" ? 200 : 6,
    });
  },
);

test("after kill -9 at any write, undo restores all", { timeout: 900_000 }, async () => {
  const tools = { up: { include: "*.txt", format: ["tr", "a-z", "A-Z"] } };
  const model = branch([{ "a.txt": "a\n" }, { "b.txt": "b\n" }], repositoryWith(tools));
  const before = everything(
    model.stage({ "a.txt": "a\nstaged\n" }).write({ "a.txt": "a\nstaged\nlater\n" }),
  );
  const struck = [];
  for (let step = 1; ; step += process.env.LONG === "1" ? 1 : 4) {
    const repo = model.at(`../${step}`);
    fs.cpSync(model.root, repo.root, { recursive: true });
    fs.rmSync(repo.path("../home/struck"), { force: true });
    await repo
      .with(sabotage({ STRIKE_AT: String(step) }))
      .start([process.execPath, TIDYHOOK, ...FIX]).ended;
    if (!repo.exists("../home/struck")) break;
    struck.push(repo.disk("../home/struck"));
    await until(() => !repo.exists(".git/index.lock"));
    expect(repo.disk("a.txt").toLowerCase()).toBe("a\nstaged\nlater\n");
    succeed(repo.tidyhook("undo"));
    expect(everything(repo), struck.at(-1)).toEqual(before);
  }
  expect(struck.length).toBeGreaterThan(8);
  if (process.env.LONG === "1") console.log(`commits: ${struck.length} strikes`);
});

test("headers and messages are copied as bytes, and notes and hooks are as in a rebase", () => {
  const repo = branch([{ "a.js": UNTIDY }]);
  const odd = repo
    .git("cat-file", "commit", "HEAD")
    .replace("\n\n", "\nencoding ISO-8859-1\nchange-id abc\n def\n\n\xe9 ");
  const old = repo
    .run(["git", "hash-object", "-w", "-t", "commit", "--stdin"], Buffer.from(odd, "latin1"))
    .stdout.trim();
  repo.git("reset", "-q", old);
  repo.git("notes", "add", "-m", "Reviewed");
  repo.write({
    ".git/hooks/post-rewrite": '#!/bin/sh\n{ echo "$1"; cat; } >"$HOME/rewritten"\n',
    ".git/hooks/pre-rebase": '#!/bin/sh\necho no; [ -z "$REFUSE" ]\n',
  });
  expect(repo.with({ REFUSE: "1" }).tidyhook(...FIX).stderr).toContain(
    "pre-rebase hook has refused",
  );
  succeed(repo.tidyhook(...FIX));
  const rest = (text) => text.slice(text.indexOf("\n"));
  expect(rest(repo.run(["git", "cat-file", "commit", "HEAD"]).bytes.toString("latin1"))).toBe(
    rest(odd),
  );
  expect({
    "git notes show": repo.git("notes", "show"),
    onDisk: repo.disk("../home/rewritten"),
  }).toEqual({ "git notes show": "Reviewed\n", onDisk: `rebase\n${old} ${id(repo, "HEAD")}\n` });
});

test.each([
  ["no remote", (repo) => repo, ["fix", "--commits"], 2, "--since main"],
  ["a tag", (repo) => repo.git("tag", "v1"), FIX, 2, "the tag v1"],
  [
    "the remote's main",
    (repo) => repo.git("update-ref", "refs/remotes/origin/main", "HEAD"),
    FIX,
    2,
    "default branch",
  ],
  [
    "a merge under way",
    (repo) => repo.write({ ".git/MERGE_HEAD": `${id(repo, "main")}\n` }),
    FIX,
    2,
    "middle of a merge",
  ],
  ["a tip that does not parse", (repo) => repo.seed({ "b.js": BROKEN }), FIX, 1, "b.js:2"],
  [
    "a missing tool",
    (repo) => repo.stage({ ".tidyhook.yml": "tools: { x: { format: [absent] } }\n" }),
    FIX,
    2,
    "absent",
  ],
])("nothing is written with %s", (_, prepare, args, code, message) => {
  const repo = branch([{ "a.js": UNTIDY }]);
  prepare(repo);
  const before = everything(repo);
  const { status, output } = repo.tidyhook(...args);
  expect({ status, output, everything: everything(repo) }).toEqual({
    status: code,
    output: expect.stringContaining(message),
    everything: before,
  });
});

testWith("ssh-keygen")("a signature is made again, and never lost in silence", () => {
  const repo = branch([{ "a.js": UNTIDY }]);
  succeed(repo.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "../key"]));
  repo.write({ "../signers": `test@example.com ${repo.disk("../key.pub")}` });
  const settings = {
    "gpg.format": "ssh",
    "user.signingKey": repo.path("../key"),
    "gpg.ssh.allowedSignersFile": repo.path("../signers"),
  };
  for (const setting of Object.entries(settings)) repo.git("config", ...setting);
  repo.commit("--amend", "-S", "--no-verify");
  expect(repo.tidyhook(...FIX).stderr).toContain("would lose its signature");
  succeed(repo.tidyhook(...FIX, "--no-gpg-sign"));
  succeed(repo.tidyhook("undo"));
  repo.git("config", "commit.gpgSign", "true");
  succeed(repo.tidyhook(...FIX));
  expect({
    "git log -1 --format=%G?": repo.git("log", "-1", "--format=%G?"),
    committed: repo.committed("a.js"),
  }).toEqual({ "git log -1 --format=%G?": "G\n", committed: TIDY });
});

test("format-lines compares with the base of the range", () => {
  const old = "a( 1 )\n\nb( 1 )\n\nc( 1 )\n";
  const first = old.replace("a( 1", "a( 2");
  const repo = branch(
    [{ "a.js": first }, { "a.js": first.replace("c( 1", "c( 2") }],
    repositoryWith({ prettier: { "format-lines": "changed" } }, { "a.js": old }),
  );
  succeed(repo.tidyhook(...FIX));
  expect({
    blob: repo.blob("HEAD~:a.js"),
    onDisk: repo.disk("a.js"),
    isClean: repo.isClean(),
  }).toEqual({
    blob: "a(2);\n\nb( 1 )\n\nc( 1 )\n",
    onDisk: "a(2);\n\nb( 1 )\n\nc(2);\n",
    isClean: true,
  });
});

test("a fixer runs its staged script, and one that runs in place is named", () => {
  const tools = {
    own: { include: "*.txt", fix: ["sh", "fix.sh"] },
    real: { fix: shell("false"), "in-place": true },
    whitespace: true,
  };
  const repo = branch(
    [{ "fix.sh": "exit 1 \n", "a.txt": "a\n" }, { "fix.sh": 'sed -i s/a/b/ "$@"\n' }],
    repositoryWith(tools),
  );
  expect(succeed(repo.tidyhook(...FIX)).stdout).toMatch(/real +was not run/);
  expect(repo.blob("HEAD~:a.txt")).toBe("b\n");
});

test("the number of git processes does not grow with the commits", () => {
  const counts = [2, 6].map((length) => {
    const repo = branch(Array.from({ length }, (_, i) => ({ "d/a.js": `a( ${i} )\n` })));
    return succeed(repo.tidyhook(...FIX, "--verbose")).stderr.match(/^\+ git /gm).length;
  });
  expect(counts[1]).toBe(counts[0]);
});

test("no branch moves while the index is locked", () => {
  const repo = branch([{ "a.js": UNTIDY }]);
  for (const args of [FIX, ["undo"]]) {
    const before = everything(repo);
    repo.write({ ".git/index.lock": "" });
    expect(repo.tidyhook(...args).stderr).toContain("the index is locked");
    succeed(repo.run(["rm", ".git/index.lock"]));
    expect(everything(repo)).toEqual(before);
    succeed(repo.tidyhook(...args));
  }
});

test("undo does not move a stacked branch away from its checked-out files", () => {
  const repo = branch([{ "a.js": UNTIDY }, { "b.js": UNTIDY }]);
  repo.git("branch", "lower", "HEAD~");
  const before = everything(repo);
  succeed(repo.tidyhook(...FIX));
  repo.git("checkout", "-q", "lower");
  expect({ status: repo.tidyhook("undo").status, isClean: repo.isClean() }).toEqual({
    status: 2,
    isClean: true,
  });
  repo.git("checkout", "-q", "topic");
  succeed(repo.tidyhook("undo"));
  expect(everything(repo)).toEqual(before);
});
