/**
 * Where copies of the project are kept. Tools look for settings and packages in parent directories. So a copy
 * is never put below a directory that other users can write to, such as the shared temp directory.
 */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Repository } from "../git/repository.ts";
import type { Invocation } from "../invocation.ts";
import { attempt, UserError } from "../system/errors.ts";
import { ancestorsOf } from "../system/paths.ts";
import { ownedName, removeAll } from "../system/scratch.ts";
import { makeTempDirectory } from "../system/temp-directory.ts";

const SETTING = "tidyhook.snapshots";

/** The usual places for copies, best first. They need not exist. */
export function cacheDirectories({ env }: Repository): string[] {
  const { XDG_CACHE_HOME, HOME, XDG_RUNTIME_DIR } = env;
  // Some programs treat all that lies below a dot directory as hidden.
  const ofMacOs = process.platform === "darwin" && HOME && `${HOME}/Library/Caches`;
  return [XDG_CACHE_HOME, ofMacOs, HOME && `${HOME}/.cache`, XDG_RUNTIME_DIR, os.tmpdir()].flatMap(
    (place) => (place && path.isAbsolute(place) ? `${place}/tidyhook` : []),
  );
}

const chosen = new WeakMap<Repository, Promise<string>>();

/** Creates the cache directory if needed. If no other place is usable, the copies go in the git directory. */
export function cacheDirectory(repo: Repository): Promise<string> {
  const directory = chosen.get(repo) ?? choose(repo);
  chosen.set(repo, directory);
  return directory;
}

async function choose(repo: Repository): Promise<string> {
  const setting = (await repo.config()).get(SETTING);
  const wanted = setting && `${setting.replace(/^~(?=\/|$)/, () => repo.env.HOME ?? "~")}/tidyhook`;
  const fault = wanted && whyUnfit(repo, wanted);
  if (fault)
    throw new UserError(
      `git's setting ${SETTING} names ${setting}, but ${fault}`,
      `Name another directory, or run \`git config --unset ${SETTING}\`.`,
    );
  const usual = cacheDirectories(repo);
  for (const directory of wanted ? [wanted, ...usual] : usual)
    if ((directory === wanted || !whyUnfit(repo, directory)) && canWriteIn(directory))
      return fs.realpathSync(directory);
  return repo.privateDirectory("copies");
}

function whyUnfit(repo: Repository, directory: string): string | undefined {
  if (!path.isAbsolute(directory)) return "that is not an absolute path";
  const existing = ancestorsOf(directory).find((above) => fs.existsSync(above)) ?? "/";
  const real = fs.realpathSync(existing);
  if (`${real}/`.startsWith(`${repo.root}/`)) return "that lies in the project";
  return isSafeAbove(repo, real) ? undefined : "other users can write to a directory above that";
}

/** Tries a real write, as a sandbox refuses writes that the permissions allow. */
function canWriteIn(directory: string): boolean {
  attempt(() => fs.mkdirSync(directory, { recursive: true, mode: 0o700 }));
  const probe = `${directory}/${ownedName()}-probe`;
  return isPrivate(directory) && !!attempt(() => (fs.mkdirSync(probe), fs.rmdirSync(probe), true));
}

export function isPrivate(directory: string): boolean {
  const stat = attempt(() => fs.lstatSync(directory));
  return !!stat?.isDirectory() && stat.uid === process.getuid?.() && (stat.mode & 0o077) === 0;
}

/**
 * A parent directory that is also above the real project is not checked: it does no more harm here than
 * there. `directory` itself is always checked, as whoever can write there could replace our directory.
 */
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

/** A new directory in the cache directory. It is removed when the invocation is closed. */
export async function temporaryCopy(invocation: Invocation): Promise<string> {
  const directory = makeTempDirectory(await cacheDirectory(invocation.repo), `${ownedName()}-`);
  invocation.onClose(() => removeAll(directory));
  return directory;
}
