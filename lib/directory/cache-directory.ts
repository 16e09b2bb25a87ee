/**
 * Where copies of the project lie. Tools look upwards for settings and packages, so nobody else may be
 * able to write to a directory above a copy. That rules out the shared temp directory.
 */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Repository } from "../git/repository.ts";
import type { Invocation } from "../invocation.ts";
import { attempt } from "../system/errors.ts";
import { ancestorsOf } from "../system/paths.ts";
import { ownedName, removeAll } from "../system/scratch.ts";
import { makeTempDirectory } from "../system/temp-directory.ts";

/** The places that may have copies, best first. They need not exist. */
export function cacheDirectories({ env }: Repository): string[] {
  const { XDG_CACHE_HOME, HOME, XDG_RUNTIME_DIR } = env;
  return [XDG_CACHE_HOME, HOME && `${HOME}/.cache`, XDG_RUNTIME_DIR, os.tmpdir()].flatMap(
    (place) => (place && path.isAbsolute(place) ? `${place}/tidyhook` : []),
  );
}

/** Makes it if need be. A user with no home has the git directory. */
export function cacheDirectory(repo: Repository): string {
  for (const directory of cacheDirectories(repo)) {
    const existing = ancestorsOf(directory).find((above) => fs.existsSync(above)) ?? "/";
    const real = fs.realpathSync(existing);
    if (`${real}/`.startsWith(`${repo.root}/`) || !isSafeAbove(repo, real)) continue;
    attempt(() => fs.mkdirSync(directory, { recursive: true, mode: 0o700 }));
    if (isPrivate(directory) && attempt(() => (fs.accessSync(directory, fs.constants.W_OK), true)))
      return fs.realpathSync(directory);
  }
  return repo.privateDirectory("copies");
}

export function isPrivate(directory: string): boolean {
  const stat = attempt(() => fs.lstatSync(directory));
  return !!stat?.isDirectory() && stat.uid === process.getuid?.() && (stat.mode & 0o077) === 0;
}

/** What is also above the real project does no more harm here than there, if it cannot replace our directory. */
function isSafeAbove({ root }: Repository, directory: string): boolean {
  const shared = new Set(ancestorsOf(root));
  const me = process.getuid?.();
  return ancestorsOf(directory).every((above) => {
    if (shared.has(above) && above !== directory) return true;
    const { uid, gid, mode } = fs.statSync(above || "/");
    // Many systems give each user a group of their own.
    return (uid === me || uid === 0) && !(mode & (gid === me ? 0o002 : 0o022));
  });
}

/** A new directory there, which is removed when the invocation is closed. */
export function temporaryCopy(invocation: Invocation): string {
  const directory = makeTempDirectory(cacheDirectory(invocation.repo), `${ownedName()}-`);
  invocation.onClose(() => removeAll(directory));
  return directory;
}
