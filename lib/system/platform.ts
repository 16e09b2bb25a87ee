/** What differs between operating systems and their ways to install programs. */
import fs from "node:fs";
import { attempt, UserError } from "./errors.ts";

export function assertSupportedSystem(): void {
  if (process.platform !== "win32") return;
  throw new UserError(
    "Windows is not supported",
    "Use git and tidyhook inside WSL, or commit without tidyhook with NO_TIDYHOOK=1.",
  );
}

/** The command that installs a program, given the names of its Debian and Homebrew packages. */
export const systemInstall = (apt: string, brew = apt): string =>
  process.platform === "darwin" ? `brew install ${brew}` : `apt install ${apt}`;

/** A path of this Node that outlasts an upgrade. Homebrew removes the directory of the old version. */
export function lastingNodePath(): string {
  const { execPath } = process;
  const [, prefix, formula] = /^(.*)\/Cellar\/([^/]+)\/[^/]+\/bin\/node$/.exec(execPath) ?? [];
  const links = formula ? [`${prefix}/opt/${formula}/bin/node`, `${prefix}/bin/node`] : [];
  return links.find((link) => attempt(() => fs.realpathSync(link)) === execPath) ?? execPath;
}
