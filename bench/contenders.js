// A scratch repository for each tool, with the tool called directly from the pre-commit hook.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PROJECT = path.join(import.meta.dirname, "..");
/** Another built checkout. With it, each row compares cold commits of the two builds, and no peers. */
export const OTHER_BUILD = process.env.BENCH_AGAINST && path.resolve(process.env.BENCH_AGAINST);
export const PEERS = `${import.meta.dirname}/peers`;
const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bench-")));
process.on("exit", () => fs.rmSync(top, { recursive: true, force: true }));
fs.writeFileSync(
  `${top}/.gitconfig`,
  "[user]\nname = Bench\nemail = bench@example.com\n[gc]\nauto = 0\n",
);

/** Every contender runs on this Node, as lint-staged needs version 22. */
export const NODE = `${PEERS}/node_modules/node-${os.platform()}-${os.arch()}/bin/node`;

// Nothing else is passed on: NODE_EXTRA_CA_CERTS, for one, slows every start of Node.
export const env = {
  PATH: `${path.dirname(NODE)}:${process.env.PATH}`,
  PERL5LIB: process.env.PERL5LIB,
  HOME: top,
  TMPDIR: top,
  LANG: "C.UTF-8",
};

export function installPeers() {
  if (fs.existsSync(NODE)) return;
  const node = `node-${os.platform()}-${os.arch()}@22`;
  const flags = ["--no-package-lock", "--no-save", "--ignore-scripts", `--prefix=${PEERS}`];
  execFileSync("npm", ["install", node, ...flags], { stdio: [0, 2, 2] });
}

/** The configs with which each contender runs the commands of a set-up, one after the other. */
function settingsOf({ commands, files, native = ["", ""] }) {
  const all = Object.entries(commands).flatMap(([glob, lines]) =>
    lines.map((line) => [glob, line]),
  );
  const jobs = all.map(([glob, line]) =>
    line.includes("{files}")
      ? {
          glob,
          run: line.replace("{files}", "{staged_files}").replace(...native),
          stage_fixed: true,
        }
      : { glob, run: line },
  );
  // lint-staged adds the names of the files, unless a function gives the command.
  const task = (line) =>
    line.includes("{files}") ? `"${line.replace(" {files}", "")}"` : `() => "${line}"`;
  const tasks = Object.entries(commands).map(([glob, lines]) => `"${glob}": [${lines.map(task)}]`);
  return {
    ".gitignore": "node_modules\n*.tsbuildinfo\n*.log\n",
    ".lintstagedrc.mjs": `export default { ${tasks} };\n`,
    "lefthook.json": JSON.stringify({ "pre-commit": { jobs } }),
    ...files,
  };
}

const hook = (command) => (repo) =>
  fs.writeFileSync(`${repo.root}/.git/hooks/pre-commit`, `#!/bin/sh\nexec ${command}\n`, {
    mode: 0o755,
  });

const SET_UP = {
  "no hook": () => undefined,
  lefthook: hook(
    `'${PEERS}/node_modules/lefthook-${os.platform()}-${os.arch()}/bin/lefthook' run pre-commit --no-auto-install`,
  ),
  "lint-staged": hook(`node '${PEERS}/node_modules/lint-staged/bin/lint-staged.js'`),
  "pretty-quick": hook(`node '${PEERS}/node_modules/.bin/pretty-quick' --staged`),
  cold: (repo) => [repo.tidyhook("install"), repo.tidyhook("trust")],
  other: (repo) => SET_UP.cold(repo),
  warm: (repo) => [SET_UP.cold(repo), repo.tidyhook("warm", "on")],
  switched(repo) {
    repo.run("git", "rm", "-q", "--ignore-unmatch", ".tidyhook.yml", "lefthook.json");
    repo.tidyhook("init");
    repo.run("git", "commit", "-qnm", "Switch");
  },
  ahead: (repo) => [SET_UP.switched(repo), repo.tidyhook("warm", "on", "--ahead")],
};

/** A copy of the installed packages, on the file system of the repositories. */
function packages() {
  const copy = `${top}/packages`;
  if (!fs.existsSync(copy)) timed(["cp", "-a", `${PEERS}/node_modules`, copy]);
  return copy;
}

export class Contender {
  /** `setUp` is one of set-ups.js. `others` are files that no round touches. */
  constructor(name, setUp, others = []) {
    this.name = name;
    this.root = fs.mkdtempSync(`${top}/repo-`);
    // Of its own, as one build would clear what an older one keeps there.
    this.temp = fs.mkdtempSync(`${top}/tmp-`);
    this.run("git", "init", "-q");
    fs.mkdirSync(`${this.root}/.git/hooks`, { recursive: true });
    // Hard links, so that the packages lie in the project as npm would put them there.
    this.run("cp", "-al", packages(), "node_modules");
    this.stage([...Object.entries(settingsOf(setUp)), ...others]);
    this.commit();
    SET_UP[name](this);
  }

  /** Returns the milliseconds that it took. */
  run(program, ...args) {
    return timed([program, ...args], {
      cwd: this.root,
      env: { ...env, TMPDIR: this.temp, ...this.env },
    });
  }

  tidyhook(...args) {
    const checkout = this.name === "other" ? OTHER_BUILD : PROJECT;
    return this.run(NODE, `${checkout}/bin/tidyhook.js`, ...args);
  }

  stage(files) {
    for (const [name, text] of files) {
      fs.mkdirSync(path.dirname(`${this.root}/${name}`), { recursive: true });
      fs.writeFileSync(`${this.root}/${name}`, text);
    }
    this.run("git", "add", "--all");
  }

  /** What goes on while a message is written: a log grows, another file is saved, and the commit comes from another pane. */
  makeNoise(round) {
    fs.appendFileSync(`${this.root}/dev.log`, `Round ${round}\n`);
    fs.writeFileSync(`${this.root}/notes.txt`, `Round ${round}\n`);
    this.env = { TMUX_PANE: `%${round}` };
  }

  commit() {
    return this.run("git", "commit", "-q", "-m", "Change");
  }

  get isWarm() {
    return ["warm", "ahead"].includes(this.name);
  }

  /** Without the settings, which `init` writes. */
  get tree() {
    const listing = execFileSync("git", ["ls-tree", "HEAD"], { cwd: this.root, env });
    return String(listing).replace(/.*\t(\.tidyhook\.yml|lefthook\.json)\n/g, "");
  }

  remove() {
    if (this.isWarm) this.tidyhook("warm", "off");
    fs.rmSync(this.root, { recursive: true });
  }
}

export function timed([program, ...args], options = { env }) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { ...options, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return performance.now() - start;
}
