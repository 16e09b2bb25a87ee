/**
 * Advice about the copy, for when a tool has failed there. Most failures are real, so advice needs evidence.
 */
import fs from "node:fs";
import path from "node:path";
import {
  chooseAnotherPlace,
  dotDirectoryIn,
  mayComeFromDot,
} from "../ecosystems/dot-directories.ts";
import type { Invocation } from "../invocation.ts";
import { attempt } from "../system/errors.ts";
import { Mentions } from "../system/mentions.ts";
import { ownedName, removeAll } from "../system/scratch.ts";
import { firstFew } from "../system/text.ts";
import type { Directory, Handling } from "../tool/tool.ts";

/** Something that the project has, and the copy has not. */
export interface LeftOut {
  /** From the top of the repository. A directory may end in a slash. */
  path: string;
  reason: string;
}

export interface CopyFacts {
  top: string;
  leftOut: () => readonly LeftOut[];
  /** The option with which a tool finds what was left out. */
  remedy: "in-place" | "tree";
}

const CANNOT_EXECUTE = /permission denied|EACCES|not permitted|failed to map segment/i;

export function adviceFor(
  invocation: Invocation,
  { place }: Handling,
  { top, leftOut, remedy }: CopyFacts,
): Directory["advice"] {
  const { repo } = invocation;
  const base = top.slice(0, -repo.root.length);
  const has = (path: string): boolean => !!attempt(() => fs.statSync(`${top}/${path}`).isFile());
  return ({ output, cwd, hasLines }) => {
    if (CANNOT_EXECUTE.test(output) && isNoexec(path.dirname(base)))
      return `It ran in a copy on a disk that is mounted noexec. ${chooseAnotherPlace("where programs may run")}`;
    const mentions = new Mentions(output.replaceAll("\0", ""), { root: repo.root, cwd, has });
    const missed = leftOut()
      .filter(({ path }) => mentions.hasWithin(path.replace(/\/$/, "")))
      .map(({ path, reason }) => `${path} (${reason})`);
    if (missed.length > 0)
      return `Left out of the copy that the tool ran in: ${firstFew(missed)}. A tool that needs that needs \`${remedy}: true\`.`;
    const dot = dotDirectoryIn(base);
    if (dot && !hasLines && mayComeFromDot(output, `${top}/${cwd}`))
      return `It ran in a copy below ${dot}, and some programs refuse all files below a dot directory. ${chooseAnotherPlace("with no dot directory in its path")}`;
    return place === "working-tree" && !hasLines
      ? "It ran in a copy of the files, because only a commit and `fix` run a fixer in place."
      : undefined;
  };
}

function isNoexec(directory: string): boolean {
  const probe = `${directory}/${ownedName()}-probe`;
  attempt(() => fs.writeFileSync(probe, "", { mode: 0o700 }));
  const isRefused =
    fs.existsSync(probe) && !attempt(() => (fs.accessSync(probe, fs.constants.X_OK), true));
  removeAll(probe);
  return isRefused;
}
