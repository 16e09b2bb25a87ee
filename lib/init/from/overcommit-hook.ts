/** One hook of overcommit as a task. */
import type { HookName } from "../../config/hook-names.ts";
import type { WrittenOptions } from "../../config/options.ts";
import { splitWords } from "../../system/text.ts";
import { asData, asStrings, type ProjectFiles } from "../project-files.ts";
import type { Task, Translation } from "../task.ts";
import type { CommandHook } from "./overcommit-commands.ts";
import type { OvercommitHook } from "./overcommit-config.ts";
import { branchGlobs, type Files, filesOf, globsOf } from "./overcommit-files.ts";

const FIXING_FLAG = /^--(fix|write|(safe-)?auto-?correct(-all)?)$/;

/** What the parts of the translation share. */
export interface OvercommitProject {
  translation: Translation;
  projectFiles: ProjectFiles;
  /** The config's `gemfile`, with its text and that of its lock file. */
  gemfile?: { path: string; text: string };
}

export const taskFor = (hook: HookName, words: string[]): Task => ({
  hook,
  words,
  cwd: "",
  // overcommit does not look at what a hook has changed.
  effect: "ignore",
  isParallel: true,
});

export const filesOfHook = ({ keys }: OvercommitHook, { projectFiles }: OvercommitProject): Files =>
  filesOf(globsOf(keys.include), globsOf(keys.exclude), projectFiles.allPaths);

/** A hook that overcommit does not know is a command that gets git's arguments, and no files. */
export function commandTask(
  hook: OvercommitHook,
  known: CommandHook | undefined,
  project: OvercommitProject,
): Task {
  const { translation, gemfile } = project;
  const { name, stage, keys, written } = hook;
  const given =
    written.command ?? written.required_executable ?? keys.command ?? keys.required_executable;
  const start = typeof given === "string" ? splitWords(given) : asStrings(given);
  const [program = ""] = start;
  const isOfGemfile = new RegExp(`(^ {4}|gem ["'])${program.replace(/\W/g, ".")}[ "']`, "m");
  const isBundled =
    /^(?!bundle$)[\w-]+$/.test(program) &&
    gemfile &&
    ((known?.isGem && !written.command) || isOfGemfile.test(gemfile.text));
  const words = [
    ...(isBundled ? ["bundle", "exec"] : []),
    ...start,
    ...asStrings(keys.flags),
    ...asStrings(keys.targets),
  ];
  const takesFiles = !!known?.takesFiles || (name === "RSpec" && !!keys.include);
  const rest = takesFiles ? ["{files}"] : !known && stage !== "pre-commit" ? ["{args}"] : [];
  const isFixer =
    stage === "pre-commit" &&
    takesFiles &&
    (!!known?.isFixer ||
      words.some(
        (word) => FIXING_FLAG.test(word) || (/^-[aA]$/.test(word) && /cop|style/i.test(name)),
      ));
  if (isFixer) translation.notes.push(`What ${name} fixes is now part of the commit.`);

  const hasFiles = takesFiles || (keys.requires_files ?? stage === "pre-commit") === true;
  const files = hasFiles ? filesOfHook(hook, project) : undefined;
  const { warnings } = known ?? {};
  const env = {
    ...(gemfile && gemfile.path !== "Gemfile" && { BUNDLE_GEMFILE: gemfile.path }),
    ...Object.fromEntries(
      Object.entries(asData(keys.env) ?? {}).map(([key, value]) => [key, asStrings(value).join()]),
    ),
  };
  return {
    ...taskFor(stage, known?.takesOneFile ? [...words, "{file}"] : [...words, ...rest]),
    name,
    isFixer,
    ...files,
    ...(Object.keys(env).length > 0 && { env }),
    ...(name === "TrailingWhitespace" && { comment: "`whitespace: true` would remove it instead" }),
    options: {
      ...files?.options,
      alias: name,
      // grep says with 1 that it has found nothing.
      ...(known?.isSearch && { "ok-exit-codes": [1] }),
      ...(typeof warnings === "string" && keys.on_warn !== "fail" && { "warn-messages": warnings }),
      ...optionsOf(hook, warnings === true, translation),
    },
  };
}

/** The settings that any hook may have. */
export function optionsOf(
  { name, keys, written }: OvercommitHook,
  onlyWarns: boolean | undefined,
  { notes }: Translation,
): WrittenOptions {
  const verdict = onlyWarns ? (keys.on_warn ?? "warn") : (keys.on_fail ?? "fail");
  const oldLines = keys.problem_on_unmodified_line;
  const note = "Problems on lines that you did not change are no longer shown as warnings.";
  if (oldLines === "warn" && !notes.includes(note)) notes.push(note);
  const branches = asStrings(keys.exclude_branches);
  const hasBranches = !/^(Forbidden|Protected)Branches|MergedCommits$/.test(name);
  const [description] = asStrings(written.description);
  const [install] = asStrings(written.install_command);
  return {
    ...(verdict !== "fail" && { "on-fail": "warn" }),
    ...(!onlyWarns &&
      /^(fail|pass)$/.test(asStrings(keys.on_warn).join()) && { "on-warn": keys.on_warn }),
    ...((oldLines === "ignore" || oldLines === "warn") && { lines: "changed" }),
    ...(branches.length > 0 &&
      hasBranches && { branches: branchGlobs(branches).map((glob) => `!${glob}`) }),
    ...(keys.required === true && { required: true }),
    ...(written.parallelize === false && { serial: true }),
    ...(description && { description }),
    ...(install && { "install-hint": `Install it with \`${install}\`.` }),
  };
}
