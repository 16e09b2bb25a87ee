/** Which file holds the settings of perltidy or perlcritic. */
import { posix } from "node:path";
import { readText } from "../../system/optional-files.ts";
import { ancestorsOf } from "../../system/paths.ts";
import type { ToolContext } from "../../tool/tool.ts";

export interface Profile {
  /** From the top of the repository. */
  path: string;
  text: string;
  /** The `args` option, without the words that named the profile. */
  args: string[];
}

/**
 * The file that `--profile` names in `args`, or else `name` in `cwd` or at the top. A `--profile` that
 * is neither staged nor above the repository stays among the `args`.
 */
export async function readProfile(
  { repo, staged, options }: ToolContext,
  name: string,
): Promise<Profile> {
  const { args, cwd } = options;
  const at = args.findLastIndex((arg) => /^(--?pro(file)?(=|$)|-p$)/.test(arg));
  const attached = /=(.*)/s.exec(args[at] ?? "")?.[1];
  const given = at < 0 ? undefined : (attached ?? args[at + 1] ?? "");
  const otherArgs = args.toSpliced(at, attached === undefined ? 2 : 1);
  // perltidy's `.../name` means "in this directory or above".
  const places = given?.startsWith(".../")
    ? [...ancestorsOf(posix.resolve(repo.root, cwd)), ""].map((above) => above + given.slice(3))
    : given === undefined
      ? []
      : [posix.resolve(repo.root, cwd, given)];
  for (const place of places) {
    const path = posix.relative(repo.root, place);
    const text = path.startsWith("../") ? readText(place) : await staged.readSettings(path);
    if (text !== undefined) return { path, text: `${text}\n`, args: otherArgs };
  }
  const path = staged.has(cwd + name) ? cwd + name : name;
  return {
    path,
    text: `${(await staged.readSettings(path)) ?? ""}\n`,
    args,
  };
}
