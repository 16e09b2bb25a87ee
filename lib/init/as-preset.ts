/** Says whether a command is the same as one of our presets. */
import type { WrittenOptions } from "../config/options.ts";
import { withArgs } from "../exec/commands/words.ts";
import { baseName, directoryOf } from "../system/paths.ts";
import type { CommandLine } from "../tools/known-program.ts";
import { KNOWN_PROGRAMS } from "../tools/registry.ts";
import { asData, type Data } from "./project-files.ts";
import type { BuiltInUse, Task } from "./task.ts";

const RUNNER = /^(npx( --no(-install)?| --yes| -y)?|bunx|(npm|pnpm|yarn) exec|pnpm|yarn)( --)? /;

/** `manifest` is the package.json where the command runs. `paths` are the project's files. */
export function asPreset(
  { words, hook, effect, isFixer, cwd }: Task,
  manifest: Data,
  paths: readonly string[] = [],
): BuiltInUse | undefined {
  if (hook !== "pre-commit") return undefined;
  const hasFiles = words.at(-1) === "{files}";
  const [runner = ""] = RUNNER.exec(words.join(" ")) ?? [];
  const [program = "", ...given] = words.slice(
    runner.split(" ").length - 1,
    !hasFiles ? undefined : words.at(-2) === "--" ? -2 : -1,
  );
  // `yarn eslint` runs a script of that name, if there is one.
  if (/^(pnpm|yarn) $/.test(runner) && asData(manifest.scripts)?.[program]) return undefined;
  const line = [program.replace(/^(\.\/)?node_modules\/\.bin\//, ""), ...given].join(" ");

  for (const { name, npmPackage, byHand } of KNOWN_PROGRAMS) {
    const { start = name, isLinter, whole, needs } = byHand;
    const [matched] = new RegExp(`^${start}( |$)`).exec(line) ?? [];
    if (!matched || hasFiles === (whole !== undefined)) continue;
    if (hasFiles && !(effect === "stage" || isFixer || isLinter)) continue;
    // npx downloads a program that the project does not have.
    const dependencies = { ...asData(manifest.dependencies), ...asData(manifest.devDependencies) };
    if (/^(npx|bunx)/.test(runner) && npmPackage && !(npmPackage in dependencies)) return undefined;
    if (whole !== undefined) {
      const settings = paths.filter((path) => path.startsWith(cwd) && needs?.test(baseName(path)));
      const isOneProject =
        !needs || (settings.length === 1 && directoryOf(settings.join()) === cwd);
      const isSame = new RegExp(`^(${whole})$`).test(line.slice(matched.length));
      return isSame && isOneProject ? { name, options: {} } : undefined;
    }
    const options = optionsFor(byHand, given.slice(matched.trim().split(" ").length - 1));
    return options && { name, options };
  }
  return undefined;
}

function optionsFor(
  { writes, needless, passed, valued, value = ".*" }: CommandLine,
  given: readonly string[],
): WrittenOptions | undefined {
  const is = (flags: string | undefined, flag = ""): boolean =>
    !!flags && new RegExp(`^(${flags})$`).test(flag);
  const withValue = valued && `(?!--max-warnings)(${valued})=${value}`;
  const args: string[] = [];
  let isWriting = !writes;
  let isStrict = false;
  for (let i = 0; i < given.length; i++) {
    const words = given.slice(i, is(valued, given[i]) ? ++i + 1 : i + 1);
    const flag = words.join("=");
    if (is(writes, flag)) isWriting = true;
    else if (flag === "--max-warnings=0") isStrict = true;
    else if (is(needless, flag)) continue;
    else if (is(passed, flag) || is(withValue, flag)) args.push(...words);
    else return undefined;
  }
  return isWriting
    ? { ...(args.length > 0 && { args }), ...(isStrict && { "on-warn": "fail" }) }
    : undefined;
}

/**
 * `task`, with the flags of `other` that its preset has no need of, such as `--ignore-unknown`. Two tasks
 * of one preset become one tool, and if the preset is taken, that tool's command serves the files of both.
 */
export function withFlagsOf(task: Task, other: Task, { name }: BuiltInUse): Task {
  const needless = KNOWN_PROGRAMS.find((program) => program.name === name)?.byHand.needless;
  if (!needless) return task;
  const flagOf = (word: string): string => word.replace(/=.*/s, "");
  const missing = other.words.filter(
    (word) =>
      new RegExp(`^(${needless})$`).test(word) && !task.words.map(flagOf).includes(flagOf(word)),
  );
  return { ...task, words: withArgs(task.words, missing) };
}
