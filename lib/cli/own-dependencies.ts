import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { shippedFile } from "../system/build.ts";
import { ancestorsOf } from "../system/paths.ts";

/**
 * Yarn Plug'n'Play unpacks tidyhook, and leaves its dependencies in archives. Git starts a hook without Yarn,
 * which alone can read the archives, so the first run unpacks the dependencies too.
 */
export function unpackOwnDependencies(): void {
  const home = shippedFile("..");
  const isUnpacked = (): boolean => fs.existsSync(`${home}/node_modules`);
  if (!home.includes("/unplugged/") || isUnpacked()) return;
  const pnp = ancestorsOf(home)
    .map((above) => `${above}/.pnp.cjs`)
    .find((file) => fs.existsSync(file));
  if (!pnp) return;

  spawnSync(process.execPath, ["--require", pnp, shippedFile("unpack-dependencies.cjs")]);
  if (!isUnpacked()) {
    const next = "Run `yarn install`, as a user who can write there.";
    process.stderr.write(`tidyhook: could not unpack its dependencies into ${home}\n${next}\n`);
  }
}
