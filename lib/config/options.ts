import * as v from "valibot";
import { asUserError } from "../system/errors.ts";
import { expandBraces } from "./globs.ts";
import { HOOK_NAMES } from "./hook-names.ts";
import {
  choice,
  command,
  directory,
  exitCodes,
  flag,
  milliseconds,
  oneOrMany,
  option,
  pattern,
  text,
  word,
  words,
} from "./values.ts";

export const globs = v.pipe(
  oneOrMany(text),
  v.rawCheck(({ dataset, addIssue }) => {
    try {
      if (dataset.typed) dataset.value.forEach(expandBraces);
    } catch (error) {
      addIssue({ message: `is too large: ${asUserError(error).message}` });
    }
  }),
);

const variable = v.pipe(v.string(), v.regex(/^[^=\0]+$/, "is not the name of a variable"));

/** What every tool takes. */
export const commonOptions = {
  include: option(globs, "The files to work on. A glob with no slash matches at any depth."),
  exclude: option(globs, "The files to leave alone."),
  "include-regex": option(
    oneOrMany(pattern),
    "Of its files, take only those whose path matches all of these.",
  ),
  "exclude-regex": option(
    oneOrMany(pattern),
    "Leave the files alone whose path matches one of these.",
  ),
  shebang: option(oneOrMany(text), "Also take scripts whose first line names one of these."),
  args: option(words, "More arguments for the program."),
  env: option(v.record(variable, word, "must be a map of names to values"), "More variables."),
  hook: option(oneOrMany(choice(HOOK_NAMES)), "The git hooks to run on."),
  after: option(oneOrMany(text), "Wait for these tools, and do not run if one of them fails."),
  branches: option(oneOrMany(word), "Run only on these branches. `!` takes one back."),
  "skip-during": option(
    oneOrMany(choice(["merge", "rebase", "cherry-pick", "revert"])),
    "Do not run during these.",
  ),
  alias: option(oneOrMany(text), "Other names for the tool in SKIP and TIDYHOOK_ONLY."),
  required: option(flag, "SKIP, TIDYHOOK_ONLY and the local config cannot turn it off."),
  "on-fail": option(choice(["fail", "warn"]), "What an error does."),
  "on-warn": option(choice(["warn", "fail", "pass"]), "What a warning does."),
  lines: option(choice(["all", "changed"]), "The lines whose findings count."),
  findings: option(
    choice(["all", "new"]),
    "With new, findings that the base has too do not count.",
  ),
  "format-lines": option(
    choice(["all", "changed"]),
    "The lines that a formatter or fixer may change.",
  ),
  "ignore-messages": option(oneOrMany(pattern), "Regular expressions for findings to drop."),
  "warn-messages": option(oneOrMany(pattern), "Regular expressions for findings that only warn."),
  tree: option(flag, "Run in a copy of the whole staged tree."),
  "in-place": option(flag, "Run in the working tree, and not in a copy."),
  cwd: option(directory, "Start in this directory, and take only the files below it."),
  ahead: option(flag, "With false, it does not run in the background under `warm on --ahead`."),
  serial: option(flag, "Run one process at a time."),
  timeout: option(milliseconds, "How long one call may take."),
  description: option(text, "Shown by `tidyhook list`."),
  "install-hint": option(text, "Shown when the program is missing."),
};

export const builtInOptions = {
  ...commonOptions,
  formats: option(
    v.literal(false, "can only be false for a built-in tool"),
    "With false, it counts as a fixer: for a formatter with a plugin that changes the program.",
  ),
  command: option(command, "Another way to start the program."),
  version: option(word, "The version that the team agreed on; `tidyhook doctor` checks it."),
};

/** A tool of the user's own has exactly one of these commands. */
export const ownCommands = {
  format: option(command, "Reads a file on stdin, and writes the tidy file to stdout."),
  fix: option(command, "Rewrites {files}."),
  lint: option(command, "Reports on {files}."),
  run: option(command, "Runs once, with no list of files."),
};

export const ownOnlyOptions = {
  "on-change": option(
    choice(["warn", "fail", "stage", "keep"]),
    "What it does when the command changes a tracked file that it is not to rewrite.",
  ),
  formats: option(flag, "Whether the command changes only layout. Default: true for `format`."),
  "ok-exit-codes": option(exitCodes, "The exit codes that pass. Default: 0."),
};

export type OwnKind = keyof typeof ownCommands;
export const OWN_KINDS = Object.keys(ownCommands) as OwnKind[];

const anyOptions = v.looseObject({ ...builtInOptions, ...ownCommands, ...ownOnlyOptions });
type Given = v.InferOutput<typeof anyOptions>;

const DEFAULTS = {
  exclude: [],
  args: [],
  env: {},
  hook: ["pre-commit"],
  required: false,
  "on-fail": "fail",
  "on-warn": "warn",
  lines: "all",
  "format-lines": "all",
  "ignore-messages": [],
  "in-place": false,
  cwd: "",
  serial: false,
  timeout: 120_000,
} satisfies Given;

/** A tool's options, defaults filled in. The options that only this tool takes are there too, unparsed. */
export type ToolOptions = Given & { [Key in keyof typeof DEFAULTS]: NonNullable<Given[Key]> };

/** Options as a config spells them. */
export type WrittenOptions = Readonly<Record<string, unknown>>;

/** Later layers win, key by key, and variable by variable within `env`. */
export function resolveOptions(layers: readonly WrittenOptions[]): ToolOptions {
  // Most layers are empty, and each built-in tool has several.
  const filled = layers.filter((layer) => Object.keys(layer).length > 0);
  return filled.reduce<ToolOptions>((options, layer) => {
    const given = v.parse(anyOptions, layer);
    return { ...options, ...given, env: { ...options.env, ...given.env } };
  }, DEFAULTS);
}

export function ownKindsOf(options: WrittenOptions): OwnKind[] {
  return OWN_KINDS.filter((kind) => kind in options);
}

/** All words of the commands and arguments that a config gives a tool. */
export function configuredWords(options: ToolOptions): string[] {
  return [
    ...OWN_KINDS.flatMap((kind) => options[kind] ?? []),
    ...(options.command ?? []),
    ...options.args,
  ];
}
