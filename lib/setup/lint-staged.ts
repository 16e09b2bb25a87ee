/** Translates a lint-staged config into the `tools` of ours. */
import * as v from "valibot";
import { parse } from "yaml";
import { baseName } from "../system/paths.ts";
import { splitWords } from "../system/text.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";
import type { Survey } from "./survey.ts";

export type ToolEntry = { include?: string[] } & Record<string, unknown>;

export interface Translation {
  source?: string;
  tools: Map<string, ToolEntry>;
  untranslated: string[];
}

const CONFIG = /^(\.lintstagedrc(\.\w+)?|lint-staged\.config\.\w+|package\.(json|yaml))$/;
const RUNNER = /^(npx( --no(-install)?| --yes| -y)?|bunx|(npm|pnpm|yarn) exec)( --)? +/;
const STRICT = "--max-warnings=0";
/** Flags that say to write, to cache, or to pass over files: our tools do that by themselves. */
const NEEDLESS =
  /^(-[wul]|--(write|fix|apply|check|list-different|cache|ignore-unknown|allow-empty-input|no-warn-ignored|no-errors?-on-unmatched(-pattern)?|files-ignore-unknown(=true)?))$/;

export async function translateLintStaged(survey: Survey): Promise<Translation> {
  const translation: Translation = { tools: new Map(), untranslated: [] };
  for (const path of survey.paths.filter((each) => CONFIG.test(baseName(each)))) {
    const config = /\.[cm]?[jt]s$/.test(path)
      ? "it is a script"
      : read(path, await survey.read(path));
    if (config === undefined) continue;
    const obstacle = path.includes("/")
      ? "it is not at the top"
      : translation.source && "it is a second config";
    if (typeof config === "string" || obstacle) {
      translation.untranslated.push(
        `${path}: ${typeof config === "string" ? config : (obstacle ?? "")}`,
      );
      continue;
    }
    translation.source = path;
    for (const [glob, commands] of Object.entries(config)) {
      for (const command of [commands].flat(2)) {
        const reason = add(translation.tools, glob, command);
        if (reason)
          translation.untranslated.push(`"${glob}": ${JSON.stringify(command)} ${reason}`);
      }
    }
  }
  return translation;
}

/** The config, or what is wrong with it. Undefined for a manifest that has none. */
function read(path: string, text: string): Record<string, unknown> | string | undefined {
  const isManifest = baseName(path).startsWith("package.");
  if (isManifest && !/lint-staged["']?\s*:\s*[{\n]/.test(text)) return undefined;
  const map = v.record(v.string(), v.unknown());
  try {
    const data = v.parse(map, parse(text, { logLevel: "error" }));
    const config = isManifest ? data["lint-staged"] : data;
    return config === undefined ? undefined : v.parse(map, config);
  } catch {
    return "it is not a map in JSON or YAML";
  }
}

/** Returns why it cannot be translated, if it cannot. */
function add(tools: Map<string, ToolEntry>, glob: string, command: unknown): string | undefined {
  if (typeof command !== "string" || !command.trim()) return "is no command";
  if (glob.startsWith("../")) return "is for files outside the repository";
  const bare = command.replace(/"[^"]*"|'[^']*'/g, "");
  if (/[|&;<>`$"']|^\w+=/.test(bare)) return "needs a shell";
  const words = splitWords(command.trim().replace(RUNNER, "").replace("--max-warnings 0", STRICT));
  if (words.join(" ") === "git add") return undefined;
  if (words[0] === "git") return "needs the real repository";

  // lint-staged runs a command among all files, and stages whatever it changes.
  const stem = words.find((word) => !/^(npm|pnpm|yarn|run|node|(ba)?sh|-.*)$/.test(word)) ?? "";
  const own = baseName(stem).replace(/\s.*/s, "") || "command";
  const choices: [string, ToolEntry][] = [
    ...asBuiltIn(words),
    ...Array.from({ length: tools.size + 2 }, (_, i): [string, ToolEntry] => [
      i === 0 && !isBuiltIn(own) ? own : `${own}-${Math.max(2, i + 1)}`,
      { fix: [...words, "{files}"], tree: true },
    ]),
  ];
  for (const [name, options] of choices) {
    const { include = [], ...existing } = tools.get(name) ?? options;
    const canMerge = include.length === 0 || !/^!(?!\()/.test(glob);
    if (!canMerge || JSON.stringify(existing) !== JSON.stringify(options)) continue;
    tools.set(name, { include: [...new Set([...include, glob])], ...options });
    break;
  }
  return undefined;
}

const isBuiltIn = (name: string): boolean => BUILT_IN_TOOLS.some((tool) => tool.name === name);

function asBuiltIn(words: string[]): [string, ToolEntry][] {
  const [program = "", ...rest] = /^(pnpm|yarn)$/.test(words[0] ?? "") ? words.slice(1) : words;
  const name = baseName(program);
  const tool = BUILT_IN_TOOLS.find((each) => each.name === name);
  if (!tool || !(tool.signs ?? tool.detect)) return [];
  if (name === "biome" && rest.shift() !== "check") return [];
  const args = rest.filter(
    (word) => word !== STRICT && !NEEDLESS.test(word) && `${name} ${word}` !== "clang-format -i",
  );
  return [
    [
      name,
      { ...(args.length > 0 && { args }), ...(rest.includes(STRICT) && { "on-warn": "fail" }) },
    ],
  ];
}
