// Tidies each commit of a branch, beside the two usual ways to do that.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { Contender } from "./contenders.js";
import { plain } from "./set-ups.js";
import { filesFor } from "./sources.js";

const ROUNDS = 3;
const PRETTIER = "node_modules/.bin/prettier";
const JJ = [
  "user.name=Bench",
  "user.email=bench@example.com",
  `fix.tools.prettier.command=["${PRETTIER}", "--stdin-filepath=$path"]`,
  `fix.tools.prettier.patterns=["glob:**/*.js"]`,
].map((setting) => `--config=${setting}`);

const WAYS = {
  tidyhook: (repo) => repo.tidyhook("fix", "--commits", "--since", "base", "--no-cache"),
  "git rebase -x": (repo) => {
    const tidy = `${PRETTIER} --write $(git diff --name-only HEAD~) && git commit -qa --amend --no-edit`;
    return repo.run("git", "rebase", "-q", "-X", "theirs", "-x", tidy, "base");
  },
  "jj fix": (repo) => {
    repo.run("jj", ...JJ, "git", "init", "--colocate");
    return repo.run("jj", ...JJ, "fix", "--source=base+");
  },
};

/** Each commit gives three files a new text. */
function branchOf(length) {
  const repo = new Contender("no hook", plain);
  repo.run("git", "branch", "base");
  for (let round = 0; round < length; round++) {
    repo.stage(filesFor("js", 3)(round));
    repo.commit();
  }
  return repo;
}

export function commits() {
  const hasJj = spawnSync("jj", ["--version"]).status === 0;
  const times = Object.keys(WAYS)
    .filter((name) => hasJj || name !== "jj fix")
    .map((name) => [name, []]);
  for (let round = 0; round < ROUNDS; round++)
    for (const [name, some] of times) {
      const repo = branchOf(20);
      some.push(WAYS[name](repo));
      repo.remove();
    }
  const memory = [20, 200].map((length) => {
    const repo = branchOf(length);
    repo.env = { NODE_OPTIONS: `--require "${import.meta.dirname}/peak-memory.cjs"` };
    const time = WAYS.tidyhook(repo);
    const megabytes = Math.round(Number(fs.readFileSync(`${repo.root}/.git/peak-memory`)) / 1e6);
    repo.remove();
    return `${length} commits ${(time / 1000).toFixed(1)} s, ${megabytes} MB`;
  });
  return [
    ...times.map(
      ([name, some]) => `${name} ${Math.round(some.sort((a, b) => a - b)[ROUNDS >> 1])} ms`,
    ),
    ...memory,
  ];
}

/** Each commit adds one file, so the last has as many files as the branch has commits. */
export function longBranch() {
  const [short, long] = [200, 2000].map((length) => {
    const times = [1, 2, 3].map(() => {
      const repo = new Contender("no hook", plain);
      repo.run("git", "branch", "base");
      const commitOf = (_, i) =>
        `commit refs/heads/long\ncommitter Bench <bench@example.com> ${1e9 + i} +0000\ndata 3\nAdd\n${i ? "" : "from base\n"}` +
        `M 100644 inline src/file${i}.js\ndata <<END\nexport const value${i}  =  ${i}\nEND\n`;
      fs.writeFileSync(`${repo.root}/.git/stream`, Array.from({ length }, commitOf).join(""));
      repo.run("sh", "-c", "git fast-import --quiet <.git/stream && git checkout -q long");
      const time = WAYS.tidyhook(repo);
      repo.remove();
      return time;
    });
    return times.sort((a, b) => a - b)[1];
  });
  return [
    `200 commits ${Math.round(short)} ms`,
    `2,000 commits ${Math.round(long)} ms (${(long / short).toFixed(1)}×)`,
  ];
}
