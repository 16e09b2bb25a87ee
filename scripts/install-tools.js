// Installs the real formatters and linters that the tests run, where it can. It never asks for a
// password: a test whose tool is still missing is skipped by name, or fails if CI is set.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { isInstalled, TOOLS } from "./tools.js";

const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
const run = ([program, ...args], stdio = "inherit") =>
  spawnSync(program, args, { stdio, env }).status === 0;

const npmTools = path.join(import.meta.dirname, "../test/packages");
const { dependencies } = JSON.parse(fs.readFileSync(`${npmTools}/package.json`, "utf8"));
if (!Object.keys(dependencies).every((name) => fs.existsSync(`${npmTools}/node_modules/${name}`))) {
  if (!run(["npm", "ci", "--ignore-scripts", `--prefix=${npmTools}`])) process.exit(1);
}

const missing = Object.keys(TOOLS).filter((name) => !isInstalled(name));
if (missing.length > 0) {
  const aptGet = [...(process.getuid() === 0 ? [] : ["sudo", "-n"]), "apt-get"];
  const packages = missing.map((name) => TOOLS[name].debian);
  if (run([...aptGet, "--version"], "ignore")) {
    run([...aptGet, "update", "-qq"]);
    run([...aptGet, "install", "-y", "-qq", "--no-install-recommends", ...packages]);
  }
  const still = missing.filter((name) => !isInstalled(name));
  if (still.length > 0)
    console.warn(`Could not install ${still.join(", ")}; their tests cannot run.`);
}
