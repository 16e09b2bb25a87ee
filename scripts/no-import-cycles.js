// An ESLint rule. Unlike the common plugins, it counts type-only and dynamic imports too.
import fs from "node:fs";
import path from "node:path";

const importsOf = (file) =>
  Array.from(fs.readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g), ([, name]) =>
    path.resolve(file, "..", name),
  ).filter((target) => fs.existsSync(target));

/** A chain of imports that leads from `file` to `goal`, if there is one. */
function chain(file, goal, seen = new Set()) {
  if (file === goal) return [file];
  if (seen.has(file) || !fs.existsSync(file)) return undefined;
  seen.add(file);
  for (const next of importsOf(file)) {
    const rest = chain(next, goal, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export const noImportCycles = {
  create: (context) => ({
    "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration"(node) {
      const name = node.source?.value;
      if (!name?.startsWith(".")) return;
      const cycle = chain(path.resolve(context.filename, "..", name), context.filename);
      const names = cycle?.map((file) => path.relative(context.cwd, file)).join(" -> ");
      if (names) context.report({ node, message: `Import cycle: ${names}` });
    },
  }),
};
