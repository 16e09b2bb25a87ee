// `npm run bench [-- NAME...]`: the figures of docs/performance.md.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "./builds.js";
import { commits, longBranch } from "./commits.js";
import { Contender, installPeers, NODE, OTHER_BUILD, timed } from "./contenders.js";
import { median, ms } from "./figures.js";
import { oldCode, unformat } from "./old-code.js";
import { oldFindings } from "./old-findings.js";
import * as setUps from "./set-ups.js";
import { filesFor, rxjs, rxjsEdits } from "./sources.js";

const JS_PEERS = ["lefthook", "lint-staged", "pretty-quick"];
const PEERS = ["lefthook", "lint-staged"];
/** Lets whatever the last turn has left running in the background come to rest. */
const PAUSE_MS = 400;
/** After a warm commit, a new spare worker loads. */
const WARM_PAUSE_MS = 2500;
/** The time that it takes to write a commit message. */
const MESSAGE_MS = 10_000;

/** The contenders take turns, in an order that rotates. The first round is not counted. */
async function race(names, setUp, rounds, files, others, pause = () => sleep(PAUSE_MS)) {
  const repos = names.map((name) => new Contender(name, setUp, others));
  await sleep(2 * WARM_PAUSE_MS);
  const times = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const i of repos.keys()) {
      const repo = repos[(i + round) % repos.length];
      repo.stage(files(round));
      await pause(repo, round);
      const time = repo.commit();
      if (round > 0) times[repo.name].push(time);
      if (repo.isWarm) await sleep(WARM_PAUSE_MS);
    }
    if (new Set(repos.map(({ tree }) => tree)).size > 1)
      throw new Error(`the commits differ in round ${round}`);
  }
  for (const repo of repos) repo.remove();
  return times;
}

function compared(times, peers) {
  const [fastest] = peers.toSorted((a, b) => median(times[a]) - median(times[b]));
  const ratio = (name) => median(times[name].map((time, i) => time / times[fastest][i])).toFixed(2);
  return Object.entries(times).map(([name, some]) =>
    peers.includes(name)
      ? `${name} ${ms(some)}`
      : `${name} ${ms(some)} (${ratio(name)}× ${fastest})`,
  );
}

async function againstPeers(peers, setUp, rounds, files, others) {
  if (OTHER_BUILD)
    return compared(await race(["other", "cold"], setUp, rounds, files, others, () => sleep(100)), [
      "other",
    ]);
  return compared(await race([...peers, "cold", "warm"], setUp, rounds, files, others), peers);
}

/** The commit comes `pause` after `git add`. The other contender does nothing in a pause, so it gets a short one. */
async function workingAhead(setUp, other, pauseMs) {
  async function pause(repo, round) {
    const half = (repo.name === "ahead" ? pauseMs : Math.min(pauseMs, PAUSE_MS)) / 2;
    await sleep(half);
    repo.makeNoise(round);
    await sleep(half);
  }
  const others = [...rxjs(), ["notes.txt", ""]];
  return compared(await race([other, "ahead"], setUp, 11, rxjsEdits(), others, pause), [other]);
}

const notes = (round) => [["notes.txt", `Round  ${round}\n`]];

async function nothingToTidy() {
  if (OTHER_BUILD) return againstPeers([], setUps.plain, 41, notes);
  const times = await race(["no hook", "cold"], setUps.plain, 31, notes);
  const node = [];
  while (node.length < times.cold.length) {
    await sleep(PAUSE_MS);
    node.push(timed([NODE, "-e", "0"]));
  }
  const ratio = (median(times.cold) - median(times["no hook"])) / median(node);
  return [
    `git alone ${ms(times["no hook"])}`,
    `node -e 0 ${ms(node)}`,
    `cold ${ms(times.cold)} (git + ${ratio.toFixed(2)}× node)`,
  ];
}

/** What an editor waits for, with warm workers. The text is new in every round. */
async function save() {
  const [warm, cold] = ["warm", "cold"].map((name) => new Contender(name, setUps.plain));
  await sleep(2 * WARM_PAUSE_MS);
  const piped = (...words) => warm.run("sh", "-c", '"$@" <.git/buffer', "sh", NODE, ...words);
  const saving = (path) => () =>
    piped(`${import.meta.dirname}/../bin/tidyhook.js`, "fix", "--format-only", "--stdin", path);
  const ways = {
    prettier: () => piped("node_modules/.bin/prettier", "--stdin-filepath", "src/a.js"),
    tidyhook: saving("src/a.js"),
    "a commit with nothing to tidy": () => cold.commit(),
    "a file that no tool takes": saving("notes.txt"),
  };
  const times = Object.fromEntries(Object.keys(ways).map((name) => [name, []]));
  for (let round = 0; round <= 21; round++) {
    fs.writeFileSync(`${warm.root}/.git/buffer`, filesFor("js", 1)(round)[0][1]);
    cold.stage(notes(round));
    for (const [name, way] of Object.entries(ways)) {
      await sleep(PAUSE_MS);
      const time = way();
      if (round > 0) times[name].push(time);
    }
  }
  for (const repo of [warm, cold]) repo.remove();
  const pairs = Object.entries(times);
  return [pairs.slice(0, 2), pairs.slice(2)].flatMap((pair) =>
    compared(Object.fromEntries(pair), [pair[0][0]]),
  );
}

function secondCheck() {
  const repo = new Contender("cold", setUps.plain);
  repo.stage(filesFor("js", 300)(0));
  repo.tidyhook("fix", "--no-cache");
  const [first, second] = [[], []];
  for (let round = 0; round < 5; round++) {
    fs.rmSync(`${repo.root}/.git/tidyhook/cache`, { recursive: true, force: true });
    for (const times of [first, second]) times.push(repo.tidyhook("check", "src"));
  }
  repo.remove();
  return [
    `first ${ms(first)}`,
    `second ${ms(second)} (${(median(first) / median(second)).toFixed(1)}× faster)`,
  ];
}

function scale() {
  const [small, large] = [1000, 10_000].map((count) => {
    const repo = new Contender("cold", setUps.plain);
    repo.stage(filesFor("js", count)(0));
    repo.env = { NODE_OPTIONS: `--require "${import.meta.dirname}/peak-memory.cjs"` };
    const time = repo.commit();
    const megabytes = Math.round(Number(fs.readFileSync(`${repo.root}/.git/peak-memory`)) / 1e6);
    repo.remove();
    return { time, text: `${count} files ${(time / 1000).toFixed(1)} s, ${megabytes} MB` };
  });
  return [small.text, `${large.text} (${(large.time / small.time).toFixed(1)}× the time)`];
}

/** Work of our own that grows with the input, at a usual size and at ten times that. */
function tenfold(config, filesOf, ...command) {
  const [small, large] = [1, 10].map((factor) => {
    const repo = new Contender("cold", setUps.plain);
    repo.stage([
      [".tidyhook.yml", JSON.stringify({ tools: { prettier: false, perltidy: false, ...config } })],
      ...filesOf(factor),
    ]);
    const times = [1, 2, 3].map(() => {
      repo.stage(filesOf(factor));
      return repo.tidyhook(...command);
    });
    repo.remove();
    return times;
  });
  return [
    ms(small),
    `ten times the size ${ms(large)} (${(median(large) / median(small)).toFixed(1)}×)`,
  ];
}

const lines = (count, lineOf) => Array.from({ length: count }, (_, i) => lineOf(i)).join("");

const filler = () =>
  Array.from({ length: 50_000 }, (_, i) => [`old/${i % 500}/file${i}.js`, `${i};\n`]);

const onRxjs = (setUp, others = []) =>
  againstPeers(PEERS, setUp, 11, rxjsEdits(), [...rxjs(), ...others]);

const BENCHMARKS = {
  eslint: () => onRxjs(setUps.eslint),
  "eslint-typed": () => onRxjs(setUps.eslintTyped),
  "eslint-in-50000": () => onRxjs(setUps.eslint, filler()),
  "prettier-plugin": () => onRxjs(setUps.prettierPlugin),
  tsc: () => onRxjs(setUps.tsc),
  biome: () => onRxjs(setUps.biome),
  "fix-command": () => againstPeers(PEERS, setUps.fixCommand, 41, notes),
  "js-3": () => againstPeers(JS_PEERS, setUps.plain, 21, filesFor("js", 3)),
  "js-100": () => againstPeers(JS_PEERS, setUps.plain, 7, filesFor("js", 100)),
  "js-3-in-50000": () => againstPeers(JS_PEERS, setUps.plain, 11, filesFor("js", 3), filler()),
  "perl-3": () => againstPeers(PEERS, setUps.plain, 21, filesFor("pm", 3)),
  "perl-60": () => againstPeers(PEERS, setUps.plain, 7, filesFor("pm", 60)),
  "eslint-ahead": () => workingAhead(setUps.eslint, "lefthook", MESSAGE_MS),
  "eslint-typed-ahead": () => workingAhead(setUps.eslintTyped, "lefthook", MESSAGE_MS),
  "tsc-ahead": () => workingAhead(setUps.tsc, "lefthook", MESSAGE_MS),
  "eslint-typed-no-pause": () => workingAhead(setUps.eslintTyped, "switched", 0),
  "nothing-to-tidy": nothingToTidy,
  "second-check": secondCheck,
  scale,
  commits,
  "long-branch": longBranch,
  save,
  cargo: () => build("cargo"),
  go: () => build("go"),
  "old-code": oldCode,
  "old-findings": oldFindings,
  unformat,
  findings: () =>
    tenfold(
      { whitespace: true, forbid: { patterns: "TODO", "on-fail": "warn" } },
      (factor) => [["a.txt", lines(2000 * factor, (i) => `x${i} = f(a, b) # TODO  \n`)]],
      "fix",
      "--json",
    ),
  "long-message": () =>
    tenfold(
      { message: true },
      (factor) => [["message", `Subject\n\n${"wörd ".repeat(3000 * factor)}\n`]],
      "hook",
      "commit-msg",
      "message",
    ),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!names.every((name) => name in BENCHMARKS)) {
  console.error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(", ")}`);
  process.exit(2);
}
installPeers();
console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${String(execFileSync(NODE, ["-v"])).trim()}`,
);
for (const name of names) console.log(`${name}: ${(await BENCHMARKS[name]()).join("; ")}`);
