// A scratch repository for each tool, with the tool called directly from the pre-commit hook.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PROJECT = path.join(import.meta.dirname, "..");
const PEERS = `${import.meta.dirname}/peers`;
const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bench-")));
process.on("exit", () => fs.rmSync(top, { recursive: true, force: true }));
fs.writeFileSync(
  `${top}/.gitconfig`,
  "[user]\nname = Bench\nemail = bench@example.com\n[gc]\nauto = 0\n",
);

// Nothing else is passed on: NODE_EXTRA_CA_CERTS, for one, slows every start of Node.
export const env = {
  PATH: process.env.PATH,
  PERL5LIB: process.env.PERL5LIB,
  HOME: top,
  LANG: "C.UTF-8",
};

export function installPeers() {
  if (fs.existsSync(`${PEERS}/node_modules/prettier`)) return;
  const flags = [
    "--no-package-lock",
    "--ignore-scripts",
    "--legacy-peer-deps",
    `--prefix=${PEERS}`,
  ];
  execFileSync("npm", ["install", ...flags], { stdio: [0, 2, 2] });
  // All use one copy of prettier.
  fs.symlinkSync(`${PROJECT}/node_modules/prettier`, `${PEERS}/node_modules/prettier`);
}

const COMMANDS = { "*.js": "node_modules/.bin/prettier --write", "*.pm": "perltidy -b -bext=/" };
const lefthookCommands = Object.entries(COMMANDS).map(([glob, command], i) => [
  `tool${i}`,
  { glob, run: `${command} {staged_files}`, stage_fixed: true },
]);
const SETTINGS = {
  ".gitignore": "node_modules\n",
  ".prettierrc": "{}\n",
  ".perltidyrc": "",
  ".lintstagedrc.json": JSON.stringify(COMMANDS),
  "lefthook.json": JSON.stringify({
    "pre-commit": { commands: Object.fromEntries(lefthookCommands) },
  }),
};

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
  cold: (repo) => repo.tidyhook("install"),
  warm: (repo) => [repo.tidyhook("install"), repo.tidyhook("warm", "on")],
};

export class Contender {
  /** `others` are files that lie in the repository, and that no round touches. */
  constructor(name, others = []) {
    this.name = name;
    this.root = fs.mkdtempSync(`${top}/repo-`);
    this.run("git", "init", "-q");
    fs.mkdirSync(`${this.root}/.git/hooks`, { recursive: true });
    fs.mkdirSync(`${this.root}/node_modules/.bin`, { recursive: true });
    fs.symlinkSync(`${PROJECT}/node_modules/prettier`, `${this.root}/node_modules/prettier`);
    fs.symlinkSync("../prettier/bin/prettier.cjs", `${this.root}/node_modules/.bin/prettier`);
    this.stage([...Object.entries(SETTINGS), ...others]);
    this.commit();
    SET_UP[name](this);
  }

  /** Returns the milliseconds that it took. */
  run(program, ...args) {
    return timed([program, ...args], { cwd: this.root, env: { ...env, ...this.env } });
  }

  tidyhook(...args) {
    return this.run(process.execPath, `${PROJECT}/bin/tidyhook.js`, ...args);
  }

  stage(files) {
    for (const [name, text] of files) {
      fs.mkdirSync(path.dirname(`${this.root}/${name}`), { recursive: true });
      fs.writeFileSync(`${this.root}/${name}`, text);
    }
    this.run("git", "add", "--all");
  }

  commit() {
    return this.run("git", "commit", "-q", "-m", "Change");
  }

  get tree() {
    return String(execFileSync("git", ["rev-parse", "HEAD^{tree}"], { cwd: this.root, env }));
  }

  remove() {
    if (this.name === "warm") this.tidyhook("warm", "off");
    fs.rmSync(this.root, { recursive: true });
  }
}

export function timed([program, ...args], options = { env }) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { ...options, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return performance.now() - start;
}
