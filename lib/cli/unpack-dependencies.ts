/**
 * Copies tidyhook's dependencies out of Yarn's archives, into a node_modules of its own. This script runs
 * under Plug'n'Play, where `fs` can read those archives.
 */
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { makeTempDirectory } from "../system/temp-directory.ts";

interface PnpApi {
  resolveToUnqualified: (name: string, issuer: string) => string;
}

const pnp = createRequire(import.meta.url)("pnpapi") as PnpApi;

/** Yarn does not teach `fs.cpSync` to read an archive. */
function copyDirectory(from: string, to: string): void {
  fs.mkdirSync(to, { recursive: true });
  for (const name of fs.readdirSync(from)) {
    if (fs.statSync(`${from}/${name}`).isDirectory())
      copyDirectory(`${from}/${name}`, `${to}/${name}`);
    else fs.writeFileSync(`${to}/${name}`, fs.readFileSync(`${from}/${name}`));
  }
}

function copyDependencies(of: string, modules: string): void {
  const { dependencies = {} } = JSON.parse(fs.readFileSync(`${of}/package.json`, "utf8")) as {
    dependencies?: Record<string, string>;
  };
  for (const name of Object.keys(dependencies)) {
    const directory = path.resolve(pnp.resolveToUnqualified(name, `${of}/`));
    copyDirectory(directory, `${modules}/${name}`);
    copyDependencies(directory, `${modules}/${name}/node_modules`);
  }
}

const home = path.dirname(import.meta.dirname);
const unfinished = makeTempDirectory(home, "node_modules-");
try {
  copyDependencies(home, `${unfinished}/node_modules`);
  fs.renameSync(`${unfinished}/node_modules`, `${home}/node_modules`);
} finally {
  fs.rmSync(unfinished, { recursive: true, force: true });
}
