/**
 * Makes what lies above a copy look like what lies above the real project. The copy is at the project's
 * own path below `base`, so each directory above the project has a counterpart there. The directory that
 * holds `base` must be the copy's own too.
 */
import fs from "node:fs";
import path from "node:path";
import { mayBeSettings } from "../ecosystems/file-kinds.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { ancestorsOf, directoryOf } from "../system/paths.ts";
import { removeAll } from "../system/scratch.ts";
import type { LeftOut } from "./advice.ts";

/** Of a directory with more entries, such as /tmp, only the settings are linked. */
const MAX_LINKS = 200;

/** Settings that tools look for in all parent directories, each with a neutral file that ends the search. */
const STOPS: [found: RegExp, name: string, text: string][] = [
  [/^\.editorconfig$/, ".editorconfig", "root = true\n"],
  [/^(\.prettierrc|prettier\.config\.|package\.(json|yaml)$)/, ".prettierrc", "{}\n"],
  [/^package\.json$/, "package.json", "{}\n"],
  [/^\.eslintrc/, ".eslintrc.json", '{ "root": true }\n'],
  [/^[._]clang-format$/, ".clang-format", "BasedOnStyle: LLVM\n"],
  [/^(\.?ruff|pyproject)\.toml$/, "ruff.toml", ""],
  [/^\.?biome\.jsonc?$/, "biome.json", "{}\n"],
  [/^\.oxfmtrc\.jsonc?$/, ".oxfmtrc.json", "{}\n"],
];

const namesIn = (directory: string): string[] => namesInDirectory(directory || "/");

/** With "all", a path such as `../common` leads to the same files as from the real project. */
export function linkSurroundings(base: string, root: string, wanted: "all" | "settings"): void {
  const ancestors = ancestorsOf(root);
  const links = new Map<string, string[]>();
  for (const above of [...ancestors.slice(1), ""]) {
    const names = namesIn(above);
    const isAll = wanted === "all" && names.length <= MAX_LINKS;
    links.set(
      above,
      // Through a link to `.git`, git would take the copy for the working tree of a real repository.
      names.filter((name) => name !== ".git" && (isAll || mayBeSettings(name))),
    );
  }
  // If the copy is in the project's git directory, the project itself is above the copy, with its unstaged
  // settings.
  const foreign = ancestorsOf(directoryOf(base).slice(0, -1)).filter(
    (above) => above === root || !ancestors.includes(above),
  );

  for (const [above, names] of links) {
    const missing = new Set(names.filter((name) => !isOwn(ancestors, above, name)));
    fs.mkdirSync(base + above, { recursive: true });
    for (const child of fs.readdirSync(base + above, { withFileTypes: true })) {
      const place = `${base}${above}/${child.name}`;
      const isRight = child.isSymbolicLink() && fs.readlinkSync(place) === `${above}/${child.name}`;
      if (!isOwn(ancestors, above, child.name) && !(isRight && missing.delete(child.name)))
        removeAll(place);
    }
    for (const name of missing) fs.symlinkSync(`${above}/${name}`, `${base}${above}/${name}`);
  }

  hideForeignFiles(directoryOf(base), foreign);
}

/** What lies in a directory above the project that has too many entries to link them all. */
export function unlinkedNeighbours(root: string): LeftOut[] {
  const ancestors = ancestorsOf(root);
  return [...ancestors.slice(1), ""].flatMap((above) => {
    const names = namesIn(above);
    const reason = `${above || "/"} has over ${MAX_LINKS} entries, so only its settings files are linked`;
    return (names.length > MAX_LINKS ? names : [])
      .filter((name) => !isOwn(ancestors, above, name) && !mayBeSettings(name))
      .map((name) => ({ path: path.relative(root, `${above}/${name}`), reason }));
  });
}

/**
 * Names that are not linked: the directories on the path to the copy are real, and the plan places installed
 * packages.
 */
const isOwn = (ancestors: readonly string[], above: string, name: string): boolean =>
  name === "node_modules" || ancestors.includes(`${above}/${name}`);

/**
 * The cache directory may be below a home directory that is not above the project. Only what has changed is
 * written.
 */
function hideForeignFiles(stops: string, foreign: readonly string[]): void {
  const foreignNames = foreign.flatMap(namesIn);
  const wanted = new Map([
    ...STOPS.map(
      ([found, name, text]) =>
        [name, foreignNames.some((each) => found.test(each)) && text] as const,
    ),
    // Git's search ends here, before it reaches a home that is a repository.
    [".git", "gitdir: none\n"],
  ]);
  const present = new Set(namesIn(stops));
  for (const [name, text] of wanted) {
    if ((present.has(name) ? readText(stops + name) : false) === text) continue;
    removeAll(stops + name);
    if (text !== false) fs.writeFileSync(stops + name, text);
  }

  // Node's search cannot be ended, but it does stop at a package that exports nothing.
  const hidden = `${stops}node_modules`;
  const names = foreignNames.includes("node_modules")
    ? new Set(foreign.flatMap((above) => packagesIn(`${above}/node_modules`)))
    : new Set<string>();
  for (const name of present.has("node_modules") ? packagesIn(hidden) : [])
    if (!names.delete(name)) removeAll(`${hidden}/${name}`);
  for (const name of names) {
    fs.mkdirSync(`${hidden}/${name}`, { recursive: true });
    fs.writeFileSync(`${hidden}/${name}/package.json`, '{ "exports": {}, "typings": null }\n');
  }
}

function packagesIn(directory: string): string[] {
  return namesIn(directory)
    .filter((name) => !name.startsWith("."))
    .flatMap((name) =>
      name.startsWith("@")
        ? namesIn(`${directory}/${name}`).map((each) => `${name}/${each}`)
        : name,
    );
}
