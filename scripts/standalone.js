// `npm run standalone [-- DIRECTORY]`: an archive for this platform that needs no installed Node.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const PROJECT = path.join(import.meta.dirname, "..");
const LAUNCHER = `#!/bin/sh
top=$(dirname "$(dirname "$(readlink -f "$0")")")
exec "$top/node/node" "$top/package/bin/tidyhook.js" "$@"
`;

function fail(cause) {
  console.error(`${cause}\nRun this script with a build of Node from its makers.`);
  process.exit(2);
}

const node = fs.realpathSync(process.execPath);
if (process.config.variables.node_shared) fail(`${node} needs libraries that other machines lack.`);
const licence =
  ["LICENSE", "share/doc/nodejs/LICENSE", "share/doc/node/LICENSE"]
    .map((name) => path.join(node, "../..", name))
    .find((file) => fs.existsSync(file)) ?? fail(`There is no LICENSE beside ${node}.`);

const read = (file) => JSON.parse(fs.readFileSync(`${PROJECT}/${file}`, "utf8"));
const { version } = read("package.json");
const { packages } = read("package-lock.json");
const name = `tidyhook-${version}-${process.platform}-${process.arch}`;
const archive = path.resolve(process.argv[2] ?? ".", `${name}.tar.gz`);
const temp = fs.mkdtempSync(path.join(os.tmpdir(), "tidyhook-standalone-"));
process.on("exit", () => fs.rmSync(temp, { recursive: true }));
const top = `${temp}/${name}`;
const run = (program, ...args) => execFileSync(program, args, { cwd: temp, stdio: [0, 2, 2] });

fs.mkdirSync(path.dirname(archive), { recursive: true });
for (const directory of ["bin", "node"]) fs.mkdirSync(`${top}/${directory}`, { recursive: true });
run("npm", "pack", "--silent", PROJECT);
run("tar", "-xzf", `tidyhook-${version}.tgz`, "-C", top);
for (const [directory, { dev }] of Object.entries(packages))
  if (directory && !dev)
    fs.cpSync(`${PROJECT}/${directory}`, `${top}/package/${directory}`, { recursive: true });
fs.copyFileSync(node, `${top}/node/node`);
fs.copyFileSync(licence, `${top}/node/LICENSE`);
fs.writeFileSync(`${top}/bin/tidyhook`, LAUNCHER, { mode: 0o755 });
run("tar", "-czf", archive, name);
console.log(archive);
