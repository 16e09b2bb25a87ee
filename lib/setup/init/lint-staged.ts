/** Translates a lint-staged config into the `tools` of ours. */
import { isDeepStrictEqual } from "node:util";
import * as v from "valibot";
import { parse } from "yaml";
import { baseName } from "../../system/paths.ts";
import { translateCommand, type Translated } from "./lint-staged-command.ts";
import type { ProjectFiles } from "./project-files.ts";

export interface ToolEntry {
  include?: string[];
}

export interface Translation {
  source?: string;
  tools: Map<string, ToolEntry>;
  untranslated: string[];
}

const CONFIG = /^(\.lintstagedrc(\.\w+)?|lint-staged\.config\.\w+|package\.(json|yaml))$/;

export async function translateLintStaged(projectFiles: ProjectFiles): Promise<Translation> {
  const translation: Translation = { tools: new Map(), untranslated: [] };
  const { tools, untranslated } = translation;
  for (const path of projectFiles.paths.filter((each) => CONFIG.test(baseName(each)))) {
    const config = read(path, await projectFiles.read(path));
    if (config === undefined) continue;
    if (typeof config === "string" || translation.source) {
      untranslated.push(
        `${path}: ${typeof config === "string" ? config : "it is a second config"}`,
      );
      continue;
    }
    translation.source = path;
    for (const [glob, commands] of Object.entries(config)) {
      for (const command of [commands].flat(2).filter((each) => each !== "git add")) {
        const result = glob.startsWith("../") ? "leaves the repository" : translateCommand(command);
        if (typeof result === "string")
          untranslated.push(`"${glob}": ${JSON.stringify(command)} ${result}`);
        else add(tools, glob, result);
      }
    }
  }
  return translation;
}

/** The config, or why it is of no use. Undefined for a manifest that has none. */
function read(path: string, text: string): Record<string, unknown> | string | undefined {
  const isManifest = baseName(path).startsWith("package.");
  if (isManifest && !/lint-staged["']?\s*:\s*[{\n]/.test(text)) return undefined;
  if (/\.[cm]?[jt]s$/.test(path)) return "it is a script";
  if (path.includes("/")) return "it is not at the top";
  const map = v.record(v.string(), v.unknown());
  try {
    const data = v.parse(map, parse(text, { logLevel: "error" }));
    const config = isManifest ? data["lint-staged"] : data;
    return config === undefined ? undefined : v.parse(map, config);
  } catch {
    return "it is not a map in JSON or YAML";
  }
}

/** Globs with the same command share a tool. The same program with other flags needs another name. */
function add(tools: Map<string, ToolEntry>, glob: string, { builtIn, own }: Translated): void {
  function join(name: string, options: object): boolean {
    const { include = [], ...present }: ToolEntry = tools.get(name) ?? options;
    const takesBack = include.length > 0 && /^!(?!\()/.test(glob);
    if (takesBack || !isDeepStrictEqual(present, options)) return false;
    tools.set(name, { include: [...new Set([...include, glob])], ...options });
    return true;
  }
  if ((builtIn && join(builtIn.name, builtIn.options)) || join(own.name, own.options)) return;
  for (let number = 2; !join(`${own.name}-${number}`, own.options); number++);
}
