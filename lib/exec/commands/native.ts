/** Some npm packages start Node only to pick a native program and start that. This skips the detour. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { attempt } from "../../system/errors.ts";
import { findOnPath } from "../environment.ts";
import { installedPackage, packageVersion } from "../node-packages.ts";

export interface NativeProgram {
  /** The launcher's path within its package. */
  launcher: string;
  /** The package with the program is this, then the platform, as in `linux-x64-musl`. */
  packagePrefix: string;
  /** If this variable is set, the launcher starts another program. */
  unlessSet: string;
}

/** Undefined unless it is certain that `name` is the launcher, and which program that would start. */
export function nativeProgram(
  name: string,
  { launcher, packagePrefix, unlessSet }: NativeProgram,
  env: NodeJS.ProcessEnv,
): string | undefined {
  const found = env[unlessSet] ? undefined : findOnPath(name, env);
  const script = found && launcherBehind(found, launcher);
  const suffix = platformSuffix();
  if (!script || !suffix) return undefined;
  const home = path.dirname(path.dirname(script));
  const native = installedPackage(packagePrefix + suffix, home);
  const isMatch = native && attempt(() => packageVersion(native) === packageVersion(home));
  return isMatch && fs.existsSync(`${native}/${name}`) ? `${native}/${name}` : undefined;
}

/** npm, Yarn and Bun put a link into `.bin`. pnpm writes a shell script that names the launcher. */
function launcherBehind(bin: string, launcher: string): string | undefined {
  const real = fs.realpathSync.native(bin);
  if (real.endsWith(`/${launcher}`)) return real;
  const isShim = bin.includes("/node_modules/.bin/") && fs.statSync(real).size < 10_000;
  const shim = isShim ? fs.readFileSync(real, "utf8") : "";
  const [, target] = /exec node +"\$basedir\w*"?\/'?([^"']+)["'] "\$@"/.exec(shim) ?? [];
  return target?.endsWith(`/${launcher}`)
    ? attempt(() => fs.realpathSync.native(path.join(bin, "..", target)))
    : undefined;
}

/** Launchers tell musl from glibc by `ldd`. */
function platformSuffix(): string | undefined {
  const platform = `${os.platform()}-${os.arch()}`;
  if (os.platform() !== "linux") return platform;
  const ldd = attempt(() => fs.readFileSync("/usr/bin/ldd", "latin1")) ?? "";
  if (ldd.includes("GNU C Library")) return platform;
  return ldd.includes("musl") ? `${platform}-musl` : undefined;
}
