/** Which staged file holds the settings of perltidy or perlcritic. */
import { posix } from "node:path";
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
 * is not staged stays among the `args`.
 */
export async function readProfile(
  { staged, options }: ToolContext,
  name: string,
): Promise<Profile> {
  const { args, cwd } = options;
  const at = args.findLastIndex((arg) => /^(--?pro(file)?(=|$)|-p$)/.test(arg));
  const attached = /=(.*)/s.exec(args[at] ?? "")?.[1];
  // perltidy's `.../name` means "in this directory or above".
  const named =
    at < 0 ? undefined : posix.join(cwd, (attached ?? args[at + 1] ?? "").replace(/^\.\.\.\//, ""));
  const isNamed = named !== undefined && staged.has(named);
  const path = isNamed ? named : staged.has(cwd + name) ? cwd + name : name;
  return {
    path,
    text: `${(await staged.readSettings(path)) ?? ""}\n`,
    args: isNamed ? args.toSpliced(at, attached === undefined ? 2 : 1) : args,
  };
}
