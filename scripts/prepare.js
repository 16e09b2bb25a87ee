// npm runs this for `npm install` in a checkout, and for an install from git.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import "./build.js";

const { npm_command: command, npm_config_global_prefix: prefix, INIT_CWD: startedIn } = process.env;
const here = process.cwd();

if (path.basename(here).startsWith("git-clone")) {
  // For `npm install -g git+…`, npm prepares a temporary clone with a nested install that is global
  // too. That puts a link to the clone where the package is about to be unpacked, and the package
  // would vanish with the clone. It also removes the dependencies that were unpacked there already,
  // so the clone's own take their place.
  const destination = path.join(prefix ?? "", "lib/node_modules/tidyhook");
  if (fs.existsSync(destination) && fs.realpathSync(destination) === here) {
    fs.unlinkSync(destination);
    const { packages } = JSON.parse(fs.readFileSync("package-lock.json", "utf8"));
    for (const [directory, { dev }] of Object.entries(packages)) {
      if (directory && !dev)
        fs.cpSync(directory, path.join(destination, directory), { recursive: true });
    }
  }
} else if (["install", "ci"].includes(command) && startedIn === here && fs.existsSync(".git")) {
  // tidyhook tidies its own commits.
  spawnSync(process.execPath, ["bin/tidyhook.js", "install", "--absolute"], { stdio: [0, 2, 2] });
}
