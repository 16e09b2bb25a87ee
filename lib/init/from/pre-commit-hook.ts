/** One hook of the pre-commit framework as a task that runs without the framework. */
import { isDeepStrictEqual } from "node:util";
import type { HookName } from "../../config/hook-names.ts";
import { shellQuote, splitWords } from "../../system/text.ts";
import { hasFiles } from "../../tools/pre-commit/index.ts";
import { BUILT_IN_TOOLS, KNOWN_PROGRAMS } from "../../tools/registry.ts";
import { asPreset } from "../as-preset.ts";
import { asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { type BuiltInUse, type Task, wordsOfLine } from "../task.ts";
import { findProgram, installedVersion } from "./installed.ts";
import { type HookFiles, filesOfHook } from "./pre-commit-files.ts";
import { branchGuardUse, GUARD_HOOKS, guardUse } from "./pre-commit-guards.ts";
import { splitEntry } from "./python-syntax.ts";

export interface Hook {
  id: string;
  /** As they are written in the config. */
  keys: Data;
  /** Its config's path, and that config's keys. */
  source: string;
  config: Data;
  /** The address of its hook repository, or a word such as "local". */
  repo: string;
  /** As it is written in the config. */
  rev: string;
  /** The version that `rev` stands for. */
  pin: string;
}

export const commandOf = ({ id, keys }: Hook): string => [id, ...asStrings(keys.entry)].join(" ");

export const guardOf = ({ builtIn, words }: Task): BuiltInUse | undefined =>
  words.length === 0 ? builtIn : undefined;

export interface HookReplacement {
  task: Task;
  /** It changes no file, so its place in the order does not matter. */
  isCheck?: boolean;
  /** How it differs from the hook. */
  difference?: string;
}

export const MANIFESTS = new Map(
  KNOWN_PROGRAMS.flatMap(({ preCommitHooks = {} }) => Object.entries(preCommitHooks)),
);

/** The keys that are translated, or that say nothing about what runs. */
const KNOWN_KEYS =
  /^(id|alias|name|description|entry|language(_version)?|args|files|exclude|types(_or)?|exclude_types|stages|pass_filenames|always_run|require_serial|verbose|fail_fast|minimum_pre_commit_version)$/;
/** These get their files by name only with `tree`, as they did from the framework. */
const WALKING_PRESETS = ["black", "flake8", "shfmt"];
const MESSAGE_FILE = ".git/COMMIT_EDITMSG";

/** The framework reads YAML 1.1, where `no` is false. */
export const isOn = (value: unknown): boolean =>
  value === true || (typeof value === "string" && /^(yes|on)$/i.test(value));

/** A string is the reason why there is none. Undefined if the hook has nothing to do at this stage. */
export function replacementFor(
  hook: Hook,
  stage: HookName,
  projectFiles: ProjectFiles,
): HookReplacement | string | undefined {
  const { id, keys, config, repo } = hook;
  const [unknown] =
    Object.entries(keys).find(
      ([key, value]) => !KNOWN_KEYS.test(key) && !isDeepStrictEqual(value, []),
    ) ?? [];
  if (unknown) return `tidyhook has nothing like its \`${unknown}\``;
  if (repo === "local") {
    const language = asStrings(keys.language).join();
    if (!/^(system|script|unsupported(_script)?)$/.test(language))
      return `it has \`language: ${language}\`, which only pre-commit runs`;
    return asCommand(id, keys, stage, config);
  }
  // The hooks that we know are for a project's files, and these stages have none.
  if (!hasFiles(stage) && !isOn(keys.always_run) && (MANIFESTS.has(id) || GUARD_HOOKS.has(id)))
    return undefined;
  if (stage !== "pre-commit" || keys.entry || keys.language)
    return "it is from a hook repository, which only pre-commit installs";
  if (id === "no-commit-to-branch") return asBranchGuard(hook);
  return GUARD_HOOKS.has(id) ? asGuard(hook) : asInstalled(hook, projectFiles);
}

export const taskFor = (name: string, hook: HookName, words: string[]): Task => ({
  name,
  hook,
  words,
  cwd: "",
  // The framework lets no changed file through. What a hook does to its own files can be staged.
  effect: "keep",
  isFixer: true,
});

function asGuard({ id, keys, config }: Hook): HookReplacement | string {
  const { name = "", include, difference } = GUARD_HOOKS.get(id) ?? {};
  const builtIn = guardUse(name, asStrings(keys.args));
  if (typeof builtIn === "string") return builtIn;
  const files = filesOfHook(keys, config);
  if (typeof files === "string") return files;
  if (include && (keys.types ?? keys.types_or)) return `${name} knows files only by their ending`;
  const task = { ...taskFor(id, "pre-commit", []), include, ...files, builtIn };
  return { task, difference, isCheck: name !== "whitespace" };
}

/** The hook runs whatever the files are, unless it is told otherwise. */
function asBranchGuard({ id, keys }: Hook): HookReplacement | string {
  if (!isOn(keys.always_run ?? true)) return `${id} cannot be kept to certain files`;
  const builtIn = branchGuardUse(asStrings(keys.args));
  if (typeof builtIn === "string") return builtIn;
  return { task: { ...taskFor(id, "pre-commit", []), builtIn }, isCheck: true };
}

function asInstalled(
  { id, keys, config, pin }: Hook,
  projectFiles: ProjectFiles,
): HookReplacement | string | undefined {
  const manifest = MANIFESTS.get(id);
  if (!manifest) return "it is from a hook repository, which only pre-commit installs";
  const [program = ""] = splitWords(manifest.entry);
  const file = findProgram(projectFiles, program);
  if (!file) return `${program} is not installed`;
  const replacement = asCommand(id, { ...manifest, ...keys }, "pre-commit", config);
  if (typeof replacement !== "object") return replacement;
  const installed = installedVersion(file);
  const pinned = pin.replace(/^v/, "").replace("-", ".");
  // A mirror may add a number of its own.
  const isSame = !!installed && `${pinned}.`.startsWith(`${installed}.`);
  const version = isSame ? installed : installed && /^\d+(\.\d+){1,2}/.exec(pinned)?.[0];
  const preset = asPreset(replacement.task, {});
  if (preset && version)
    replacement.task.builtIn = { ...preset, options: { ...preset.options, version } };
  // Only a preset has `version`, which tells a teammate of the pin.
  if (isSame && preset) return replacement;
  const difference = `${id} was pinned to ${pin}, and now runs the ${program} that each person has installed. Here, that is ${installed ?? "another version"}.`;
  return { ...replacement, difference };
}

function asCommand(
  id: string,
  keys: Data,
  stage: HookName,
  config: Data,
): HookReplacement | string | undefined {
  const files = filesOfHook(keys, config);
  if (typeof files === "string") return files;
  const words = [...splitEntry(asStrings(keys.entry).join()), ...asStrings(keys.args)];
  const [program] = words;
  if (!program) return "it has no `entry`";
  if (/script$/.test(asStrings(keys.language).join()) && !program.includes("/"))
    words[0] = `./${program}`;
  const special = /PRE_COMMIT\w*|\{(files?|args)\}/.exec(words.join(" "))?.[0];
  if (special) return `its command has ${special}, which means something else here`;

  const line = words.map(shellQuote).join(" ");
  const isAlways = isOn(keys.always_run);
  const passesFiles = isOn(keys.pass_filenames ?? true);
  const alone = {
    task: taskFor(id, stage, stage === "pre-commit" ? words : wordsOfLine(line, stage)),
  };
  if (stage.endsWith("-msg") && takesMessage(files))
    return passesFiles ? { task: taskFor(id, stage, wordsOfLine(`${line} "$1"`, stage)) } : alone;
  if (!hasFiles(stage)) return isAlways ? alone : undefined;
  if (!passesFiles) return isAlways ? alone : { task: { ...alone.task, ...files } };

  const task = { ...taskFor(id, stage, [...words, "{files}"]), ...files };
  const preset = asPreset(task, {})?.name;
  const defaults = BUILT_IN_TOOLS.find(({ name }) => name === preset)?.defaults;
  return {
    task: {
      ...task,
      // The hook's choice of files replaces all of the preset's.
      include: task.include ?? (defaults?.include ? ["*"] : undefined),
      options: {
        ...(defaults?.shebang !== undefined && { shebang: [] }),
        ...task.options,
        ...(isOn(keys.require_serial) && !preset && { serial: true }),
        ...(WALKING_PRESETS.includes(preset ?? "") && { tree: true }),
        ...(stage !== "pre-commit" && { "on-change": "fail" }),
      },
    },
    isCheck: KNOWN_PROGRAMS.some(({ name, byHand }) => name === preset && byHand.isLinter),
    difference: isAlways ? `${id} no longer runs when a commit has none of its files.` : undefined,
  };
}

function takesMessage({ include, options }: HookFiles): boolean {
  const matches = (regex: string): boolean => new RegExp(regex).test(MESSAGE_FILE);
  return (
    !include &&
    asStrings(options["include-regex"]).every(matches) &&
    !asStrings(options["exclude-regex"]).some(matches)
  );
}
