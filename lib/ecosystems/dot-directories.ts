/** The path of a copy may have a dot directory that the project's path lacks. Some programs then fail. */
import * as v from "valibot";
import { installedPackage } from "../system/installed-package.ts";
import { readJson } from "../system/json.ts";

/** The first dot directory in the path that a copy adds. */
export const dotDirectoryIn = (base: string): string | undefined =>
  base.split("/").find((name) => name.startsWith("."));

export const chooseAnotherPlace = (which: string): string =>
  `Run \`git config --global tidyhook.snapshots ~/snapshots\`, or name another directory ${which}.`;

/** Express serves files through the package `send`, which answers 404 for a path with a dot directory. */
export function mayComeFromDot(output: string, directory: string): boolean {
  if (/\bdotfiles?\b|hidden (file|director)|No tests found/i.test(output)) return true;
  const usesSend = ["express", "send"].some((name) => installedPackage(name, directory));
  return usesSend && (output.trim() === "" || /\b404\b|Not ?Found/.test(output));
}

const jestConfigSchema = v.object({
  configs: v.array(
    v.object({
      testPathIgnorePatterns: v.array(v.string()),
      modulePathIgnorePatterns: v.array(v.string()),
    }),
  ),
});

/** Jest matches its ignore patterns against absolute paths, and looks for no tests below `.git`. */
export function hidesAllFromJest(shownConfig: string, root: string, top: string): boolean {
  const patterns = (readJson(shownConfig, jestConfigSchema)?.configs ?? []).flatMap((config) => [
    ...config.testPathIgnorePatterns,
    ...config.modulePathIgnorePatterns,
  ]);
  return ["/\\.git/", ...patterns]
    .map((pattern) => new RegExp(pattern))
    .some((pattern) => pattern.test(`${top}/`) && !pattern.test(`${root}/`));
}
