/** Where tidyhook keeps its own files in a git directory, which several users may share. */
import fs from "node:fs";
import { attempt } from "./errors.ts";

/** Makes `tidyhook/` as open to others as the git directory is, whatever the umask. */
export function makeRecordsDirectory(gitDir: string): string {
  const directory = `${gitDir}/tidyhook`;
  fs.mkdirSync(directory, { recursive: true });
  const { mode } = fs.statSync(gitDir);
  if (mode & 0o022) attempt(() => fs.chmodSync(directory, mode & 0o2777));
  return directory;
}

/** The path of a private record. The first user has the plain name, and each other user a name of their own. */
export function privatePath(gitDir: string, name: string): string {
  const uid = process.getuid?.() ?? 0;
  const [plain, own] = [`${gitDir}/tidyhook/${name}`, `${gitDir}/tidyhook/${name}-${uid}`];
  const owner = attempt(() => fs.lstatSync(plain, { throwIfNoEntry: false }))?.uid ?? uid;
  return owner !== uid || fs.existsSync(own) ? own : plain;
}
