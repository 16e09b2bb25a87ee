/** What to say of the copy when a tool has failed there. */
import fs from "node:fs";
import type { Invocation } from "../invocation.ts";
import { attempt } from "../system/errors.ts";
import { firstFew } from "../system/text.ts";
import type { Directory, Handling } from "../tool/tool.ts";
import { cacheDirectory, temporaryCopy } from "./cache-directory.ts";

interface CopyFacts {
  /** The ignored files and directories that the copy lacks, each with its reason. */
  leftOut: readonly string[];
  hasCaches: boolean;
}

export function adviceFor(
  invocation: Invocation,
  { place }: Handling,
  { leftOut, hasCaches }: CopyFacts,
): Directory["advice"] {
  function onThePlace(): string {
    if (isNoexec(invocation))
      return `It ran in ${cacheDirectory(invocation.repo)}, which is mounted noexec. Set XDG_CACHE_HOME to a directory where programs may run, or give the tool \`in-place: true\`.`;
    const clean = hasCaches
      ? "\nThat copy has caches from earlier runs, which `tidyhook clean` discards."
      : "";
    if (place === "copy")
      return `It ran in a copy of the staged files. If it passes by hand, give it \`in-place: true\`.${clean}`;
    return "It ran in a copy of the files, because only a commit and `fix` run a fixer in place.";
  }
  const missing =
    leftOut.length > 0 &&
    `Left out of the copy that it ran in: ${firstFew(leftOut)}. A tool that needs them needs \`in-place: true\`.`;
  return (isExplained) =>
    [!isExplained && onThePlace(), missing].filter(Boolean).join("\n") || undefined;
}

function isNoexec(invocation: Invocation): boolean {
  const probe = `${temporaryCopy(invocation)}/probe`;
  fs.writeFileSync(probe, "", { mode: 0o700 });
  return !attempt(() => (fs.accessSync(probe, fs.constants.X_OK), true));
}
