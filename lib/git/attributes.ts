import type { Repository } from "./repository.ts";
import { joinRecords, splitRecords } from "./run.ts";

/** The attributes that a path has. A value is "set", "unset", or what follows the `=`. */
export type Attributes = Readonly<Record<string, string | undefined>>;

/** Paths without attributes are left out. */
export async function readAttributes(
  repo: Repository,
  paths: readonly string[],
): Promise<Map<string, Attributes>> {
  const attributes = new Map<string, Attributes>();
  if (paths.length === 0) return attributes;
  const output = await repo.git(["check-attr", "--all", "-z", "--stdin"], {
    input: joinRecords(paths),
  });
  const records = splitRecords(output);
  for (let i = 0; i < records.length; i += 3) {
    const [path = "", name = "", value] = records.slice(i, i + 3);
    attributes.set(path, { ...attributes.get(path), [name]: value });
  }
  return attributes;
}

/** The paths among `paths` that .gitignore or another exclude file covers. */
export async function ignoredAmong(repo: Repository, paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  // check-ignore reads pathspecs, and has no literal mode: "./" keeps a leading colon plain.
  const input = joinRecords(paths.map((path) => `./${path}`));
  const output = await repo.git(["check-ignore", "--no-index", "-z", "--stdin"], {
    input,
    accept: (code) => code === 1,
  });
  return splitRecords(output).map((path) => path.slice(2));
}

/** The files that are neither tracked nor ignored. This looks at the whole working tree. */
export async function untrackedFiles(repo: Repository): Promise<string[]> {
  return splitRecords(await repo.git(["ls-files", "--others", "--exclude-standard", "-z"]));
}

/** What git ignores on disk, with whole directories as one entry. `also` are more patterns. */
export async function ignoredFiles(repo: Repository, also: readonly string[]): Promise<string[]> {
  const patterns = also.map((pattern) => `--exclude=${pattern}`);
  const args = ["ls-files", "-z", "--others", "--ignored", "--directory", "--exclude-standard"];
  return splitRecords(await repo.git([...args, ...patterns])).map((path) =>
    path.replace(/\/$/, ""),
  );
}
