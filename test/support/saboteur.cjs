// Loaded into the hook with NODE_OPTIONS. It stands between the hook and its writes to the
// repository, so that the product needs no switch for tests.
//
//   STRIKE_AT=N  strike at the Nth such step; there is one before and one after each write
//   STRIKE=kill  with SIGKILL to the whole process group (the default), or
//   STRIKE=full  with a write that gets half way and fails with ENOSPC
//   STRIKE_IN=snapshot  count the writes to the snapshot, and not those to the repository
//   DENY=PATH    refuse to replace this file
const childProcess = require("node:child_process");
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");

const { STRIKE_AT, STRIKE = "kill", STRIKE_IN, DENY, HOME, TMPDIR } = process.env;
const { writeFileSync } = fs;
let steps = 0;

const systemError = (code, syscall) =>
  Object.assign(new Error(`${code}: refused, ${syscall}`), { code, syscall });

function isStruck(what) {
  if (++steps !== Number(STRIKE_AT)) return false;
  writeFileSync(`${HOME}/struck`, what);
  if (STRIKE === "kill") process.kill(0, "SIGKILL");
  return true;
}

for (const name of [
  "writeFileSync",
  "renameSync",
  "linkSync",
  "copyFileSync",
  "mkdirSync",
  "fsyncSync",
]) {
  const original = fs[name];
  fs[name] = (...args) => {
    const target = String(/rename|link|copy/.test(name) ? args[1] : args[0]);
    if (target === DENY) throw systemError("EACCES", name);
    const isCounted = STRIKE_IN
      ? target.includes("tidyhook-snapshot")
      : !target.startsWith(TMPDIR) && !/tidyhook\/cache|compile-cache/.test(target);
    if (!isCounted) return original(...args);
    if (isStruck(`before ${name} ${target}`)) {
      if (name === "writeFileSync") original(args[0], args[1].slice(0, args[1].length / 2));
      throw systemError("ENOSPC", name);
    }
    const result = original(...args);
    if (STRIKE === "kill") isStruck(`after ${name} ${target}`);
    return result;
  };
}

const { spawn } = childProcess;
childProcess.spawn = (program, args, options) => {
  const child = spawn(program, args, options);
  if (
    STRIKE === "kill" &&
    args.some((arg) =>
      ["hash-object", "update-index", "add", "read-tree", "write-tree"].includes(arg),
    )
  ) {
    child.once("spawn", () => isStruck(`during git ${args.join(" ")}`));
  }
  return child;
};
syncBuiltinESMExports();
