import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** The directory of the prettier that code in `directory` would load, or else of ours. */
export function prettierFor(directory: string): string {
  const ours = (): string =>
    path.dirname(createRequire(import.meta.url).resolve("prettier/package.json"));
  return copyAbove(directory) ?? copyAbove(import.meta.dirname) ?? ours();
}

/** Several times faster than Node's own resolver is on first use. */
function copyAbove(directory: string): string | undefined {
  const copy = path.join(directory, "node_modules/prettier");
  if (fs.existsSync(`${copy}/package.json`)) return fs.realpathSync.native(copy);
  return directory === path.dirname(directory) ? undefined : copyAbove(path.dirname(directory));
}

export function versionOf(copy: string): string {
  return (JSON.parse(fs.readFileSync(`${copy}/package.json`, "utf8")) as { version: string })
    .version;
}

/** The file that `file` gets for a module's name, by `import` or by `require`, in the order given. */
export async function resolveModule(
  name: string,
  file: string,
  first: "import" | "require",
): Promise<string | undefined> {
  const { moduleResolve } = await import("import-meta-resolve");
  const ways = [
    (): string => createRequire(file).resolve(name),
    (): string => fileURLToPath(moduleResolve(name, pathToFileURL(file))),
  ];
  for (const way of first === "require" ? ways : ways.reverse()) {
    try {
      return way();
    } catch {
      continue;
    }
  }
  return undefined;
}
