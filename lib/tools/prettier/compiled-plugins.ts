/**
 * Prettier's own parsers and printer for JavaScript, from compiled code. These plugins are the same files
 * that prettier would import: modules that import nothing, and end in one list of exports. V8 cannot cache a
 * module, so its text is rewritten as a script. A file of any other form is left for prettier to import.
 */
import fs from "node:fs";
import type { Plugin } from "prettier";
import { build } from "../../system/build.ts";
import { type Compiled, runCompiled } from "../../system/compiled.ts";
import { digest } from "../../system/hash.ts";

const NEEDED: Record<string, string[] | undefined> = {
  babel: ["babel", "estree"],
  typescript: ["typescript", "estree"],
};

const loaded = new Map<string, Compiled | undefined>();

/** Prettier itself loads any plugin that is left out. */
export function compiledPlugins(copy: string, parser: unknown): Plugin[] {
  return (NEEDED[String(parser)] ?? []).flatMap((name) => {
    const file = `${copy}/plugins/${name}.mjs`;
    if (!loaded.has(file)) loaded.set(file, load(name, file));
    const { parsers, printers } = (loaded.get(file)?.value ?? {}) as Plugin;
    return (parsers ?? printers) ? { parsers: parsers ?? {}, printers: printers ?? {} } : [];
  });
}

export function keepCompiledPlugins(): void {
  for (const compiled of loaded.values()) compiled?.keep();
}

function load(name: string, file: string): Compiled | undefined {
  try {
    const bytes = fs.readFileSync(file);
    const text = bytes.toString();
    const at = text.lastIndexOf("export{");
    const [, list] = /^export\{([\w$ ,]+)\};?\s*$/.exec(text.slice(at)) ?? [];
    const exported = list?.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1");
    const source = `(() => {"use strict";${text.slice(0, at)}\nreturn {${exported ?? ""}};})()`;
    return exported
      ? runCompiled(`prettier-${name}`, file, source, digest(build.id, bytes))
      : undefined;
  } catch {
    return undefined; // not the form that we know, so prettier imports it itself
  }
}
