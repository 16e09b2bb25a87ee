/** What the name of a file or a directory says about it. The snapshot and working ahead both go by this table. */

export type FileKind =
  /** A program checks each entry against its source. The snapshot keeps one of its own between runs. */
  | "cache"
  /** Written at any time, and of no use to a tool. */
  | "scratch"
  /** Written while you work. In a submodule or an installed package, such a name may be real content. */
  | "by-product"
  | "settings"
  /** A format in which programs keep their settings, and projects their data. */
  | "settings or data";

/** The first row that matches the end of a path decides. Each pattern starts at a slash. */
const KINDS: readonly (readonly [FileKind, RegExp])[] = [
  ["cache", /\.[\w-]*cache|\.turbo|\.vite[\w-]*|\.gradle|\.(next|angular)\/cache/],
  ["scratch", /__pycache__|\.te?mp|[^/]*\.tsbuildinfo/],
  // Finder, Vim and Emacs.
  ["scratch", /\.DS_Store|\._[^/]+|\.[^/]+\.sw[a-p]|\.#[^/]+|#[^/]+#/],
  // Logs and backups.
  ["by-product", /[^/]*(~|\.(log(\.\d+)?|pid|bak|orig|rej|tmp))|nohup\.out/],
  // Editors and coding agents.
  [
    "by-product",
    /\.(idea|vscode|vs|zed|fleet|history|cursor|claude|aider[^/]*|netrwhist)|Session\.vim/,
  ],
  // Dev servers. The types that they generate are sources.
  ["by-product", /\.next\/(?!(types|dev)$)[^/]+|\.next\/dev\/(?!types$)[^/]+/],
  [
    "by-product",
    /\.nuxt\/(dist|dev)|\.svelte-kit\/output|\.wrangler\/(tmp|state)|tmp\/(cache|pids)/,
  ],
  // What shells, desktops and other programs note in a home directory.
  [
    "by-product",
    /\.[^/]*(history|hst|hsts|histfile)[^/]*|\.(viminfo|z|zcompdump[^/]*|claude\.json[^/]*)/,
  ],
  ["by-product", /\.(xsession-errors[^/]*|(X|ICE)authority|sudo_as_admin_successful)/],
  ["settings", /\.[^/]*|_clang-[^/]*|[^/]*(rc|config[\w.-]*\.\w+|\.(toml|cfg|ini|neon|dist))/],
  ["settings or data", /[^/]*\.(ya?ml|jsonc?|json5|conf)/],
  ["settings or data", /go\.(mod|work)|rust-toolchain|Gemfile(\.lock)?|cpanfile/],
];

function testFor(...kinds: FileKind[]): (path: string) => boolean {
  const sources = KINDS.filter(([kind]) => kinds.includes(kind)).map(([, { source }]) => source);
  const pattern = new RegExp(`(^|/)(${sources.join("|")})$`);
  return (path) => pattern.test(path);
}

export const isCache = testFor("cache");
/** No copy takes these from the working tree. A real cache describes unstaged edits too. */
export const isCacheOrScratch = testFor("cache", "scratch");
export const isThrowaway = testFor("cache", "scratch", "by-product");
/** No other program reads it. A plain `.cache` or `.tmp` is no such name: a project's scripts build there. */
export const isOfOneProgram = (path: string): boolean =>
  isCacheOrScratch(path) && !/(^|(?<!node_modules)\/)\.(cache|te?mp)$/.test(path);

const hasSettingsName = testFor("settings");
const hasSettingsFormat = testFor("settings", "settings or data");
export const isSettingsName = (path: string): boolean =>
  hasSettingsName(path) && !isThrowaway(path);
export const mayBeSettings = (path: string): boolean =>
  hasSettingsFormat(path) && !isThrowaway(path);
