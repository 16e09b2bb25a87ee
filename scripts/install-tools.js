// Installs the real formatters and linters that the tests run: those from npm into test/packages,
// and, only if it is run as root, those from Debian. Anyone else is told what is missing.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { debianPackages, missingTools } from "./tools.js";

const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
const run = ([program, ...args], stdio = "inherit") =>
  spawnSync(program, args, { stdio, env }).status === 0;

const npmTools = path.join(import.meta.dirname, "../test/packages");
const { dependencies } = JSON.parse(fs.readFileSync(`${npmTools}/package.json`, "utf8"));
if (!Object.keys(dependencies).every((name) => fs.existsSync(`${npmTools}/node_modules/${name}`))) {
  if (!run(["npm", "ci", "--ignore-scripts", `--prefix=${npmTools}`])) process.exit(1);
}

let missing = missingTools();
const canAptInstall = () =>
  debianPackages(missing).length > 0 && run(["apt-get", "--version"], "ignore");

if (process.getuid() === 0 && canAptInstall()) {
  console.warn(`Installing with apt-get: ${debianPackages(missing).join(" ")}`);
  run(["apt-get", "update", "-qq"]);
  run(["apt-get", "install", "-y", "-qq", "--no-install-recommends", ...debianPackages(missing)]);
  missing = missingTools();
}
if (missing.length > 0) console.warn(`Not installed, so not tested: ${missing.join(", ")}.`);
if (canAptInstall())
  console.warn(`As root, this adds Debian's: apt-get install ${debianPackages(missing).join(" ")}`);
