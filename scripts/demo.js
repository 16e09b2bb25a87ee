// `npm start`: a real commit, with a partly staged file, in a scratch repository.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isInstalled } from "./tools.js";

const project = path.join(import.meta.dirname, "..");
const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "demo-"));
process.on("exit", () => fs.rmSync(cwd, { recursive: true, force: true }));

// The user's own git settings, such as a global hooks directory, stay out of it.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(GIT_|NO_TIDYHOOK|SKIP$)/.test(name),
);
const env = {
  ...Object.fromEntries(inherited),
  GIT_CONFIG_GLOBAL: os.devNull,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_PAGER: "cat",
};
const run = (program, ...args) =>
  execFileSync(program, args, { cwd, env, stdio: ["ignore", 1, 1] });
const heading = (text) => console.log(`\n== ${text}\n`);

fs.cpSync(path.join(project, "fixtures/demo"), cwd, { recursive: true });
const files = ["src/cart.js", "lib/Cart.pm"];
if (!isInstalled("perltidy")) {
  console.log("perltidy is not installed, so this leaves out the Perl file, lib/Cart.pm.");
  for (const file of [files.pop(), ".perltidyrc"]) fs.rmSync(path.join(cwd, file));
}
run("git", "init", "--quiet", "--initial-branch=main");
run("git", "config", "user.name", "Demo");
run("git", "config", "user.email", "demo@example.com");
run("git", "add", "--all");
fs.appendFileSync(path.join(cwd, "src/cart.js"), "console.log( 'not ready to commit' )\n");

heading("Before: what is staged");
run("git", "show", ...files.map((file) => `:${file}`));
heading("Before: an edit that is not staged");
run("git", "diff");
heading("tidyhook install");
run(process.execPath, path.join(project, "bin/tidyhook.js"), "install", "--absolute");
heading("git commit");
run("git", "commit", "--message", "Add a cart");
heading("After: what was committed");
run("git", "show", ...files.map((file) => `HEAD:${file}`));
heading("After: the edit is still on disk, and still not staged");
run("git", "diff");
