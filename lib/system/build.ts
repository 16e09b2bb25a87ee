import path from "node:path";

/** Filled in by scripts/build.js. */
declare const BUILD: { id: string; version: string };

/** `id` changes with any change to the source. */
export const build = { id: BUILD.id, version: BUILD.version };

/** The path of a file that is shipped beside the bundle, in dist/. */
export function shippedFile(name: string): string {
  return path.join(import.meta.dirname, name);
}
