import fs from "node:fs";
import path from "node:path";
import { ancestorsOf } from "./paths.ts";

/** The real directory of an npm package. Several times faster than Node's own resolver is on first use. */
export function installedPackage(name: string, directory: string): string | undefined {
  const found = ancestorsOf(path.resolve(directory))
    .map((above) => `${above}/node_modules/${name}`)
    .find((each) => fs.existsSync(`${each}/package.json`));
  return found && fs.realpathSync.native(found);
}
