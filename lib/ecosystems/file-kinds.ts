/** What the name of a file or a directory says about it. The snapshot and working ahead both go by this table. */
import fs from "node:fs";
import type { FileKind } from "./ecosystem.ts";
import { ECOSYSTEMS, endTest } from "./ecosystems.ts";

/** The kinds that belong to no single ecosystem. Each pattern matches the end of a path, from a slash on. */
const KINDS: readonly (readonly [FileKind, RegExp])[] = [
  ["cache", /\.[\w-]*cache/],
  ["scratch", /\.te?mp/],
  // Finder, Vim and Emacs.
  ["scratch", /\.DS_Store|\._[^/]+|\.[^/]+\.sw[a-p]|\.#[^/]+|#[^/]+#/],
  // Logs and backups.
  ["by-product", /[^/]*(~|\.(log(\.\d+)?|pid|bak|orig|rej|tmp))|nohup\.out/],
  // Editors and coding agents.
  [
    "by-product",
    /\.(idea|vscode|vs|zed|fleet|history|cursor|claude|aider[^/]*|netrwhist)|Session\.vim/,
  ],
  // What shells, desktops and other programs note in a home directory.
  [
    "by-product",
    /\.[^/]*(history|hst|hsts|histfile)[^/]*|\.(viminfo|z|zcompdump[^/]*|claude\.json[^/]*)/,
  ],
  ["by-product", /\.(xsession-errors[^/]*|(X|ICE)authority|sudo_as_admin_successful)/],
  ["settings", /\.[^/]*|_clang-[^/]*|[^/]*(rc|config[\w.-]*\.\w+|\.(toml|cfg|ini|neon|dist))/],
  ["settings or data", /[^/]*\.(ya?ml|jsonc?|json5|conf)/],
];

function testFor(...kinds: FileKind[]): (path: string) => boolean {
  return endTest([
    ...KINDS.filter(([kind]) => kinds.includes(kind)).map(([, pattern]) => pattern),
    ...ECOSYSTEMS.flatMap(({ names }) => kinds.map((kind) => names?.[kind])),
  ]);
}

export const isCache = testFor("cache");
/** No copy takes caches or scratch files from the working tree. A real cache describes unstaged edits too. */
export const isCacheOrScratch = testFor("cache", "scratch");
export const isThrowaway = testFor("cache", "scratch", "by-product");
/**
 * Whether only one program reads the path. A plain `.cache` or `.tmp` does not count: a project's scripts
 * build there.
 */
export const isOfOneProgram = (path: string): boolean =>
  isCacheOrScratch(path) && !/(^|(?<!node_modules)\/)\.(cache|te?mp)$/.test(path);

const hasSettingsName = testFor("settings");
const hasSettingsFormat = testFor("settings", "settings or data");
export const isSettingsName = (path: string): boolean =>
  hasSettingsName(path) && !isThrowaway(path);
export const mayBeSettings = (path: string): boolean =>
  hasSettingsFormat(path) && !isThrowaway(path);

/** For a cache under any name. A virtual environment may have the tag too, so ask about packages first. */
export const isCacheDirectory = (directory: string): boolean =>
  fs.existsSync(`${directory}/CACHEDIR.TAG`) ||
  ECOSYSTEMS.some((ecosystem) => ecosystem.isCache?.(directory));
