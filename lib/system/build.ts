import { fileURLToPath } from "node:url";

/** Filled in by scripts/build.js. */
declare const BUILD: { id: string; version: string };

/** `id` changes with any change to the source. */
export const build = BUILD;

/** The path of a file that is shipped beside the bundle, in dist/. */
export function shippedFile(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}
