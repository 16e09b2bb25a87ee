/** Biome's npm package starts Node only to pick and start a native program. This module skips that step. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { findOnPath } from "../../ecosystems/search-paths.ts";
import { packageVersion } from "../../exec/node-packages.ts";
import { attempt } from "../../system/errors.ts";
import { installedPackage } from "../../system/installed-package.ts";

const LAUNCHER = "/@biomejs/biome/bin/biome";

/** Undefined unless it is certain that `biome` is the launcher, and which program the launcher would start. */
export function nativeBiome(env: NodeJS.ProcessEnv): string | undefined {
  const found = env.BIOME_BINARY ? undefined : findOnPath("biome", env);
  const script = found && launcherBehind(found);
  const suffix = platformSuffix();
  if (!script || !suffix) return undefined;
  const home = path.dirname(path.dirname(script));
  const native = installedPackage(`@biomejs/cli-${suffix}`, home);
  const isMatch = native && attempt(() => packageVersion(native) === packageVersion(home));
  return isMatch && fs.existsSync(`${native}/biome`) ? `${native}/biome` : undefined;
}

/** npm, Yarn and Bun put a link into `.bin`. pnpm writes a shell script that names the launcher. */
function launcherBehind(bin: string): string | undefined {
  const real = fs.realpathSync.native(bin);
  if (real.endsWith(LAUNCHER)) return real;
  const isShim = bin.includes("/node_modules/.bin/") && fs.statSync(real).size < 10_000;
  const shim = isShim ? fs.readFileSync(real, "utf8") : "";
  const [, target] = /exec node +"\$basedir\w*"?\/'?([^"']+)["'] "\$@"/.exec(shim) ?? [];
  return target?.endsWith(LAUNCHER)
    ? attempt(() => fs.realpathSync.native(path.join(bin, "..", target)))
    : undefined;
}

/** The launcher tells musl from glibc by `ldd`. */
function platformSuffix(): string | undefined {
  const platform = `${os.platform()}-${os.arch()}`;
  if (os.platform() !== "linux") return platform;
  const ldd = attempt(() => fs.readFileSync("/usr/bin/ldd", "latin1")) ?? "";
  if (ldd.includes("GNU C Library")) return platform;
  return ldd.includes("musl") ? `${platform}-musl` : undefined;
}
