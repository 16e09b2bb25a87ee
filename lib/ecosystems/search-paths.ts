import fs from "node:fs";
import path from "node:path";
import type { StartInCopy } from "./ecosystem.ts";

/** These variables, with each entry that lies in the project pointed into the copy. */
export function movedIntoCopy(
  names: readonly string[],
  { root, top, env }: StartInCopy,
): NodeJS.ProcessEnv {
  const move = (entry: string): string => {
    const copy = top + entry.slice(root.length);
    return `${entry}/`.startsWith(`${root}/`) && fs.existsSync(copy) ? copy : entry;
  };
  return Object.fromEntries(
    names.map((name) => [name, env[name]?.split(path.delimiter).map(move).join(path.delimiter)]),
  );
}

export function findOnPath(program: string, { PATH = "" }: NodeJS.ProcessEnv): string | undefined {
  return PATH.split(path.delimiter)
    .map((bin) => path.join(bin, program))
    .find((file) => fs.existsSync(file));
}
