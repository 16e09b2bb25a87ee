// A result from the background must never differ from that of a cold run.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PROJECT, repositoryWith, shell, succeed, until } from "../support/repository.js";
import { serverStatus } from "../support/warm-server.js";

const PATIENT = { NODE_OPTIONS: `--require=${PROJECT}/test/support/patient.cjs` };
const COUNT = 'echo "$(nice)" >>"$HOME/runs"';
const runsOf = (repo) =>
  repo.exists("../home/runs") ? repo.disk("../home/runs").trimEnd().split("\n") : [];
const stateOf = (repo) => /working ahead: (.*)/.exec(repo.tidyhook("warm", "status").stdout)?.[1];
const settled = (repo) =>
  until(async () => (await serverStatus(repo)).ahead?.startsWith("waiting"));

async function ahead(tools, files, prepare = () => undefined) {
  const repo = repositoryWith(tools, files).with(PATIENT);
  prepare(repo);
  succeed(repo.tidyhook("warm", "on", "--ahead"));
  await settled(repo);
  return repo;
}

test("the commit uses what was done at low priority after git add", async () => {
  const tools = {
    up: { include: "*.txt", fix: shell(`${COUNT}; sed -i s/a/A/ "$@"`) },
    tests: { run: shell(`${COUNT}; echo a.txt:1: odd`) },
  };
  const repo = await ahead(tools);
  const before = repo.stage({ "a.txt": "a\n" }).state();
  await settled(repo);
  expect([runsOf(repo).map((nice) => nice > 0), repo.state()]).toEqual([[true, true], before]);
  expect(repo.commit().output).toMatch(/a\.txt +up[^]*a\.txt:1 +tests +odd/);
  await settled(repo);
  expect([repo.committed("a.txt"), runsOf(repo).length]).toEqual(["A\n", 2]);
});

/** The fixer writes all that it can see into its file. */
const SEES = `{ cat other "$TIDYHOOK_ROOT/other" .env node_modules/p/lib/a node_modules/linked/a ../.toolrc; git log -1 --format=%s; git tag; program; echo "$WORD$OPTION"; } >a.txt`;
const CHANGES = {
  nothing: () => undefined,
  "staged text": (repo, word) => repo.stage({ other: word }),
  "unstaged text": (repo, word) => repo.write({ other: word }),
  HEAD: (repo, word) =>
    repo.git(
      "update-ref",
      "HEAD",
      repo.git("commit-tree", "-p", "HEAD", "-m", word, "HEAD^{tree}").trim(),
    ),
  "a ref": (repo, word) => repo.git("tag", word),
  settings: (repo, word) =>
    repo
      .write({ ".tidyhook.local.yml": `tools: { sees: { env: { OPTION: ${word} } } }\n` })
      .tidyhook("trust"),
  "settings above": (repo, word) => repo.write({ "../.toolrc": word }),
  "an ignored file": (repo, word) => repo.write({ ".env": word }),
  "a package": (repo, word) => repo.write({ "node_modules/p/lib/a": word }),
  "a linked package": (repo, word) => repo.write({ "../linked/a": word }),
  "the program": (repo, word) => repo.standIn("program", `echo ${word}`),
  "a variable": (repo, word) => (repo.env.WORD = word),
  trust: (repo) => fs.rmSync(repo.path(".git/tidyhook/trust.json")),
};

test(
  "after a change to any input, the verdict and the bytes are those of a cold run",
  { timeout: 1_800_000 },
  async () => {
    const repo = await ahead(
      { sees: { include: "a.txt", fix: shell(`${COUNT}; ${SEES}`) } },
      { other: "", ".gitignore": ".env\nnode_modules\n*.local.yml\n" },
      (it) => {
        it.write({
          ".env": "",
          "node_modules/p/lib/a": "",
          "../linked/a": "",
          "../.toolrc": "",
        }).standIn("program", "true");
        fs.symlinkSync(it.path("../linked"), it.path("node_modules/linked"));
      },
    );
    const names = Object.keys(CHANGES);
    const orders = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), {
      seed: 1,
      numRuns: process.env.LONG === "1" ? 10 : 1,
    });
    for (const [i, name] of orders.flat().entries()) {
      repo.tidyhook("trust");
      repo.stage({ "a.txt": `${i}\n` });
      await settled(repo);
      const runs = runsOf(repo).length;
      CHANGES[name](repo, `word${i}`);
      const verdict = (each) => [each.tryCommit().status, each.committed("a.txt")];
      const first = verdict(repo);
      expect(runsOf(repo).length > runs, name).toBe(name !== "nothing" && name !== "trust");
      if (first[0] === 0) repo.git("reset", "-q", "--soft", "HEAD~");
      expect(verdict(repo.stage({ "a.txt": `${i}\n` }).with({ CI: "true" })), name).toEqual(first);
    }
  },
);

test("in the background nothing runs in place, without trust, or with ahead: false", async () => {
  const run = shell(COUNT);
  const repo = await ahead({ real: { run, "in-place": true }, port: { run, ahead: false } });
  await settled(repo.stage({ a: "" }));
  await settled(repo.stage({ ".tidyhook.yml": JSON.stringify({ tools: { fresh: { run } } }) }));
  expect(runsOf(repo)).toEqual([]);
});

test("a failure, and a command that changes other files, are run again", async () => {
  const repo = await ahead(
    {
      make: { run: shell(`${COUNT}; echo >made; git add made`), "on-change": "stage" },
      x: { run: shell('[ "$(nice)" = "$NICE" ]') },
    },
    {},
    (it) => (it.env.NICE = it.run(["nice"]).stdout.trim()),
  );
  await settled(repo.stage({ a: "" }));
  repo.commit();
  expect([repo.committed("made"), runsOf(repo).length]).toEqual(["\n", 2]);
});

test("a commit waits for the run that is under way, and new staging cancels it", async () => {
  const repo = await ahead({
    slow: {
      run: shell(`${COUNT}; echo $$ >>"$HOME/pids"; until [ -e "$HOME/go" ]; do sleep 0.05; done`),
    },
  });
  for (const count of [1, 2]) {
    repo.stage({ a: `${count}` });
    await until(() => runsOf(repo).length === count);
  }
  expect(repo.isRunning(repo.disk("../home/pids").split("\n")[0])).toBe(false);
  expect(stateOf(repo)).toMatch(/^running/);
  const { ended } = repo.start(["git", "commit", "-qm", "Change"]);
  repo.write({ "../home/go": "" });
  expect([(await ended).status, runsOf(repo).length]).toEqual([0, 2]);
});

test("a burst of git add is one run, a rebase is none, and git meets no lock", async () => {
  const repo = await ahead({ x: { run: shell(COUNT) } });
  succeed(repo.run(["sh", "-ec", "for i in $(seq 30); do echo $i >a; git add a; done"]));
  await settled(repo);
  expect(runsOf(repo)).toHaveLength(1);
  succeed(
    repo.run([
      "sh",
      "-ec",
      "for i in 1 2 3; do echo $i >b; git add b; git commit -qnm $i; done; git rebase -qf --root",
    ]),
  );
  await settled(repo);
  expect(runsOf(repo)).toHaveLength(1);
});

test("plain warm on turns it off again", async () => {
  const repo = await ahead({ x: { run: shell(COUNT) } });
  succeed(repo.tidyhook("warm", "on"));
  expect(stateOf(repo)).toBe(undefined);
});

test("the background run has the hook's Node, if the project has one of its own", async () => {
  const repo = await ahead({ x: { run: shell(COUNT) } }, { ".gitignore": "node_modules\n" });
  repo.write({ "node_modules/.bin/node": "" });
  fs.copyFileSync(process.execPath, repo.path("node_modules/.bin/node"));
  fs.chmodSync(repo.path("node_modules/.bin/node"), 0o755);
  repo.stage({ a: "" }).commit();
  await settled(repo);
  await settled(repo.stage({ b: "" }));
  const runs = runsOf(repo);
  repo.commit();
  expect([runs.at(-1) > 0, runsOf(repo)]).toEqual([true, runs]);
});

test.each([
  [9, 0],
  [11, 1],
])("after %d minutes, a commit runs the tool %d times", async (minutes, runs) => {
  const repo = await ahead({ x: { run: shell(COUNT) } }, {}, (it) => {
    const clock = `const { now } = Date, fs = require("node:fs"), file = "${it.top}/later";
      const shift = fs.existsSync(file) ? Number(fs.readFileSync(file)) : 0;
      Date.now = () => now() + shift;`;
    it.env.NODE_OPTIONS += ` ${it.preloading(clock).env.NODE_OPTIONS}`;
  });
  await settled(repo.stage({ a: "" }));
  const earlier = runsOf(repo).length;
  repo.write({ "../later": String(minutes * 60_000) }).commit();
  expect(runsOf(repo).length - earlier).toBe(runs);
});
