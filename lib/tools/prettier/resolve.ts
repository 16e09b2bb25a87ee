import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";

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
