import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { inject, onTestFinished } from "vitest";

export const PROJECT = path.join(import.meta.dirname, "../..");
export const TIDYHOOK = path.join(PROJECT, "bin/tidyhook.js");

export const UNTIDY = "const a   =  1\n";
export const TIDY = "const a = 1;\n";
export const BROKEN = "const a = 1;\nconst = ;\n";

/** A directory that is removed after the test, with a home and a temp directory of its own. */
export function sandbox() {
  const top = fs.realpathSync(fs.mkdtempSync(path.join(inject("tempDirectory"), "hooktest-")));
  onTestFinished(() => fs.promises.rm(top, { recursive: true, force: true, maxRetries: 5 }));
  for (const name of ["home", "tmp", "bin"]) fs.mkdirSync(`${top}/${name}`);
  fs.writeFileSync(
    `${top}/home/.gitconfig`,
    `[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[gc]\nauto = 0\n` +
      // Otherwise a commit on a slow machine would mention warm workers.
      "[tidyhook]\nwarm = false\n",
  );
  const env = {
    PATH: `${top}/bin:${process.env.PATH}`,
    HOME: `${top}/home`,
    TMPDIR: `${top}/tmp`,
    LANG: "C.UTF-8",
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_EDITOR: "true",
    GIT_DEFAULT_REF_FORMAT: process.env.GIT_DEFAULT_REF_FORMAT,
    CHECKPOINT_DISABLE: "1",
    npm_config_update_notifier: "false",
    GOPROXY: "off",
    CARGO_NET_OFFLINE: "true",
    PERL5LIB: process.env.PERL5LIB,
    RUSTUP_HOME: process.env.RUSTUP_HOME ?? `${os.homedir()}/.rustup`,
  };
  return new Directory(top, top, env);
}

/** A real repository whose first commit has `files`, with the hook installed after it. */
export function repository(
  files = { ".prettierrc": "{}\n" },
  { init = [], install = true, commit = true } = {},
) {
  const repo = sandbox().at("repo");
  repo.git("init", "-q", ...init);
  // With no files yet, the server does not spend seconds on a warm-up. Its workers load on first use.
  if (install && inject("warm")) succeed(repo.tidyhook("warm", "on"));
  repo.stage(files);
  if (commit) repo.git("commit", "-q", "--allow-empty", "-m", "Start");
  if (install) installHooks(repo, JSON.stringify([files, init, commit]));
  return repo;
}

const installed = new Map();

/** Runs `tidyhook install` once for each set-up. Later repositories get a copy of what it wrote. */
function installHooks(repo, setUp) {
  const isOurs = (file) => repo.exists(file) && !file.endsWith(".sample");
  if (installed.has(setUp)) {
    for (const { file, bytes, mode } of installed.get(setUp)) {
      fs.mkdirSync(path.dirname(repo.path(file)), { recursive: true });
      fs.writeFileSync(repo.path(file), bytes, { mode });
    }
    return;
  }
  succeed(repo.tidyhook("install"));
  if (!repo.exists(".git/hooks")) return;
  const hooks = fs.readdirSync(repo.path(".git/hooks")).map((name) => `.git/hooks/${name}`);
  const written = [...hooks, ".git/tidyhook/trust.json"].filter(isOurs).map((file) => ({
    file,
    bytes: fs.readFileSync(repo.path(file)),
    mode: fs.statSync(repo.path(file)).mode,
  }));
  installed.set(setUp, written);
}

/** A repository with these tools in .tidyhook.yml. */
export function repositoryWith(tools, files = {}, options = {}) {
  return repository({ ".tidyhook.yml": JSON.stringify({ tools }), ...files }, options);
}

/** A command that runs a line of shell, with the files as "$@". */
export const shell = (code, ...args) => ["sh", "-c", code, "sh", ...args];

export function succeed(result) {
  if (result.status !== 0) throw new Error(`exit code ${result.status}:\n${result.output}`);
  return result;
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 20));
}

class Directory {
  constructor(top, root, env) {
    Object.assign(this, { top, root, env });
    fs.mkdirSync(root, { recursive: true });
  }

  /** The same environment, from another directory or with more variables. */
  at(directory) {
    return new Directory(this.top, path.resolve(this.root, directory), this.env);
  }

  with(env) {
    return new Directory(this.top, this.root, { ...this.env, ...env });
  }

  /** The same environment, in which every Node first runs this code. */
  preloading(code) {
    fs.writeFileSync(`${this.top}/preload.cjs`, code);
    return this.with({ NODE_OPTIONS: `--require ${this.top}/preload.cjs` });
  }

  path(file) {
    return path.join(this.root, file);
  }

  run([program, ...args], input) {
    const result = spawnSync(program, args, {
      cwd: this.root,
      env: this.env,
      input,
      maxBuffer: 2 ** 28,
    });
    if (result.error) throw result.error;
    // tidyhook is not on PATH here, so its messages name it by its path.
    const [stdout, wholeStderr] = [result.stdout, result.stderr].map((bytes) =>
      bytes.toString().replace(new RegExp(`(?<=\`|Run: )${TIDYHOOK}(?= )`, "g"), "tidyhook"),
    );
    // On a slow machine, any run may say this.
    const stderr = wholeStderr.replace(/^tidyhook: waiting for .*\n/gm, "");
    return {
      status: result.status,
      signal: result.signal,
      bytes: result.stdout,
      stdout,
      stderr,
      output: stdout + stderr,
    };
  }

  /** Starts a command in a process group of its own, as a shell does. */
  start([program, ...args]) {
    const child = spawn(program, args, {
      cwd: this.root,
      env: this.env,
      detached: true,
      stdio: ["ignore", "ignore", "pipe"],
    });
    let output = "";
    child.stderr.on("data", (chunk) => (output += chunk));
    const ended = new Promise((resolve) =>
      child.on("close", (status) => resolve({ status, output })),
    );
    return { pid: child.pid, ended };
  }

  git(...args) {
    return succeed(this.run(["git", ...args])).stdout;
  }

  tidyhook(...args) {
    return this.run([process.execPath, TIDYHOOK, ...args]);
  }

  tryCommit(...args) {
    return this.run(["git", "commit", "-q", "-m", "Change", ...args]);
  }

  commit(...args) {
    return succeed(this.tryCommit(...args));
  }

  /** A file that starts with `#!` is made executable. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      fs.writeFileSync(this.path(file), content, {
        mode: content.slice(0, 2) === "#!" ? 0o755 : 0o644,
      });
    }
    return this;
  }

  stage(files) {
    this.write(files);
    if (Object.keys(files).length > 0)
      this.git("--literal-pathspecs", "add", "-f", "--", ...Object.keys(files));
    return this;
  }

  /** Commits files as they are. */
  seed(files) {
    this.stage(files).with({ NO_TIDYHOOK: "1" }).commit();
    return this;
  }

  /** Puts a shell script first on PATH. */
  standIn(name, script) {
    fs.writeFileSync(`${this.top}/bin/${name}`, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    return this;
  }

  /** Makes a package of ours, or of test/packages, look installed in a directory. */
  link(name, from = "test/packages", directory = ".") {
    const target = this.path(`${directory}/node_modules/${name}`);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.symlinkSync(path.join(PROJECT, from, "node_modules", name), target);
    return this;
  }

  /** Links a package as `link` does, under the name `as`, and puts its programs into .bin. */
  install(name, { from = "test/packages", directory = ".", as = name } = {}) {
    const source = path.join(PROJECT, from, "node_modules", name);
    const modules = this.path(`${directory}/node_modules`);
    for (const made of [".bin", path.dirname(as)])
      fs.mkdirSync(`${modules}/${made}`, { recursive: true });
    fs.symlinkSync(source, `${modules}/${as}`);
    const { bin = {} } = JSON.parse(fs.readFileSync(`${source}/package.json`, "utf8"));
    for (const [program, file] of Object.entries(typeof bin === "string" ? { [as]: bin } : bin))
      fs.symlinkSync(path.join("..", as, file), `${modules}/.bin/${program}`);
    return this;
  }

  /** The directories that hold a lasting snapshot. Earlier releases kept it in TMPDIR. */
  snapshots() {
    return [`${this.env.HOME}/.cache/tidyhook`, this.env.TMPDIR]
      .filter((place) => fs.existsSync(place))
      .flatMap((place) => fs.readdirSync(place).map((name) => `${place}/${name}`))
      .filter((directory) => directory.includes("/tidyhook-snapshot"));
  }

  exists(file) {
    return fs.lstatSync(this.path(file), { throwIfNoEntry: false }) !== undefined;
  }

  disk(file, encoding = "utf8") {
    return fs.readFileSync(this.path(file), encoding);
  }

  blob(name, encoding = "utf8") {
    return succeed(this.run(["git", "cat-file", "blob", name])).bytes.toString(encoding);
  }

  staged(file, encoding) {
    return this.blob(`:0:${file}`, encoding);
  }

  committed(file, encoding) {
    return this.blob(`HEAD:${file}`, encoding);
  }

  status() {
    return this.git("status", "--porcelain", "--untracked-files=all");
  }

  /** `diff-index` comes first: it trusts the index's stat data, which `status` would repair. */
  isClean() {
    return this.run(["git", "diff-index", "--quiet", "HEAD"]).status === 0 && this.status() === "";
  }

  /** The index and every file, for showing that nothing changed. */
  state() {
    const files = this.git("ls-files", "-z", "--cached", "--others", "--exclude=node_modules")
      .split("\0")
      .filter((file) => file && this.exists(file));
    return {
      index: this.git("ls-files", "--stage", "-v"),
      files: files.map((file) => [file, this.disk(file, "latin1")]),
    };
  }

  /** A process that has ended, but that nobody has waited for, is not running. */
  isRunning(pid) {
    return /^\s*[^Z\s]/.test(this.run(["ps", "-o", "stat=", "-p", String(Number(pid))]).stdout);
  }

  tempFiles() {
    return [this.env.TMPDIR, `${this.env.HOME}/.cache/tidyhook`]
      .flatMap((place) => (fs.existsSync(place) ? fs.readdirSync(place) : []))
      .filter((name) => !/^(tidyhook-warm|tidyhook-snapshot|node-compile-cache)/.test(name));
  }
}

export function which(program) {
  return spawnSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).stdout.trim();
}
