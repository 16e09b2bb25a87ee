/** All ecosystems, and what they say together. */
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import type {
  Asking,
  CopiedFile,
  Ecosystem,
  LeftOutput,
  StartInCopy,
  Unlinkable,
} from "./ecosystem.ts";
import { go } from "./go.ts";
import { gradle } from "./gradle.ts";
import { mise } from "./mise.ts";
import { node } from "./node.ts";
import { php } from "./php.ts";
import { python } from "./python.ts";
import { rust } from "./rust.ts";

const ruby: Ecosystem = {
  names: { "by-product": /tmp\/(cache|pids)/, "settings or data": /Gemfile(\.lock)?/ },
  packages: { copiedIfSmall: /vendor|\.bundle|Pods/ },
};
const perl: Ecosystem = {
  names: { "settings or data": /cpanfile/ },
  packages: { copiedIfSmall: /local/ },
};

export const ECOSYSTEMS: readonly Ecosystem[] = [
  node,
  python,
  php,
  rust,
  go,
  gradle,
  mise,
  ruby,
  perl,
];

export const PACKAGES = ECOSYSTEMS.flatMap(({ packages }) => packages ?? []);

/** Whether the end of a path, from a slash on, matches one of the patterns. */
export function endTest(patterns: readonly (RegExp | undefined)[]): (path: string) => boolean {
  const sources = patterns.flatMap((pattern) => pattern?.source ?? []);
  const pattern = new RegExp(`(^|/)(${sources.join("|")})$`);
  return (path) => pattern.test(path);
}

export const PACKAGE_DIRECTORIES = PACKAGES.flatMap(({ directory }) => directory ?? []);
export const BIN_DIRECTORIES = PACKAGES.flatMap(({ programs }) => programs ?? []);
export const isCopiedIfSmall = endTest(PACKAGES.map(({ copiedIfSmall }) => copiedIfSmall));
export const isStore = endTest(PACKAGES.map(({ stores }) => stores));
export const isAlwaysCopied = endTest(PACKAGES.map(({ alwaysCopied }) => alwaysCopied));

export const isRenamedPackageDirectory = (directory: string): boolean =>
  PACKAGES.some((packages) => packages.isDirectory?.(directory));

/** The state files that exist in a directory. */
export const stateFilesIn = (directory: string): string[] =>
  PACKAGES.flatMap((packages) => packages.stateFiles?.(directory) ?? [])
    .map((name) => `${directory}/${name}`)
    .filter((file) => fs.existsSync(file));

export const unlinkableIn = (directory: string): Unlinkable[] =>
  PACKAGES.flatMap((packages) => packages.unlinkable?.(directory) ?? []);

export const neededAsCopies = (placed: readonly string[], tracked: () => string[]): string[] =>
  PACKAGES.flatMap((packages) => packages.neededAsCopies?.(placed, tracked) ?? []);

/** The bytes of a copy, or undefined if the copy is the same as the original. */
export function relocated(copied: CopiedFile): Buffer | undefined {
  const [relocate] = PACKAGES.flatMap((packages) => packages.relocation?.(copied) ?? []);
  if (!relocate) return undefined;
  const bytes = fs.readFileSync(copied.file);
  return isUtf8(bytes) && !bytes.includes(0) ? Buffer.from(relocate(bytes.toString())) : undefined;
}

export const reusableOutput = (output: LeftOutput): string[] =>
  ECOSYSTEMS.flatMap((ecosystem) => ecosystem.reusableOutput?.(output) ?? []);

export const variablesFor = (start: StartInCopy): NodeJS.ProcessEnv =>
  merged(ECOSYSTEMS.map((ecosystem) => ecosystem.variables?.(start)));

export async function askForVariables(
  start: StartInCopy,
  asking: Asking,
): Promise<NodeJS.ProcessEnv> {
  return merged(
    await Promise.all(ECOSYSTEMS.map(async (each) => each.askForVariables?.(start, asking))),
  );
}

const merged = (all: readonly (NodeJS.ProcessEnv | undefined)[]): NodeJS.ProcessEnv =>
  all.reduce<NodeJS.ProcessEnv>((env, more) => ({ ...env, ...more }), {});
