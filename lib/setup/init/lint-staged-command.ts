/** Translates one command of a lint-staged config. */
import { baseName } from "../../system/paths.ts";
import { splitWords } from "../../system/text.ts";
import { BUILT_IN_TOOLS } from "../../tools/registry.ts";

export interface Translated {
  /** The built-in tool that does the same, with its options. */
  builtIn?: { name: string; options: object };
  /** The same as a tool of one's own. */
  own: { name: string; options: object };
}

const RUNNER = /^(npx( --no(-install)?| --yes| -y)?|bunx|(npm|pnpm|yarn) exec)( --)? +/;
const STRICT = "--max-warnings=0";
/** Flags that say to write, to cache, or to pass over files: our tools do that by themselves. */
const NEEDLESS =
  /^(-[wul]|--(write|fix|apply|check|list-different|cache|ignore-unknown|allow-empty-input|no-warn-ignored|no-errors?-on-unmatched(-pattern)?|files-ignore-unknown(=true)?))$/;

/** A string says why it cannot be translated. */
export function translateCommand(command: unknown): Translated | string {
  if (typeof command !== "string" || !command.trim()) return "is no command";
  const unquoted = command.replace(/"[^"]*"|'[^']*'/g, "");
  if (/[|&;<>`$"']|^\w+=/.test(unquoted)) return "needs a shell";
  const words = splitWords(command.trim().replace(RUNNER, "").replace("--max-warnings 0", STRICT));
  if (words[0] === "git") return "needs the real repository";

  const stem = words.find((word) => !/^(npm|pnpm|yarn|run|node|(ba)?sh|-.*)$/.test(word)) ?? "";
  const name = baseName(stem).replace(/\s.*/s, "") || "command";
  const isTaken = BUILT_IN_TOOLS.some((tool) => tool.name === name);
  // lint-staged runs a command among all files, and stages whatever it changes.
  const options = { fix: [...words, "{files}"], tree: true };
  return { builtIn: asBuiltIn(words), own: { name: isTaken ? `own-${name}` : name, options } };
}

function asBuiltIn(words: string[]): Translated["builtIn"] {
  const [program = "", ...rest] = /^(pnpm|yarn)$/.test(words[0] ?? "") ? words.slice(1) : words;
  const name = baseName(program);
  const isPreset = BUILT_IN_TOOLS.some((tool) => tool.name === name && tool.detectedBy);
  if (!isPreset && name !== "prettier") return undefined;
  if (name === "biome" && rest.shift() !== "check") return undefined;
  const isNeedless = (word: string): boolean =>
    word === STRICT || NEEDLESS.test(word) || (name === "clang-format" && word === "-i");
  const args = rest.filter((word) => !isNeedless(word));
  const strictness = rest.includes(STRICT) && { "on-warn": "fail" };
  return { name, options: { ...(args.length > 0 && { args }), ...strictness } };
}
