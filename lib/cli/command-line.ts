/** Reads the command line with yargs, and puts its failures into our words. */
import yargs, { type Argv } from "yargs";
import { HOOK_NAMES } from "../config/hook-names.ts";
import { EXIT } from "../report/report.ts";
import { build } from "../system/build.ts";
import { UserError } from "../system/errors.ts";
import { nearest } from "../system/nearest.ts";
import { type Action, declareCommands, everywhere, WARM_STATES } from "./commands.ts";
import { setVerbosity } from "./progress.ts";
import { stdout } from "./screens.ts";

declare module "yargs" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- it must match the declaration that it adds to
  interface Argv<T> {
    /** In yargs since 17.6, but not in its types. */
    usageConfiguration(configuration: { "hide-types": boolean }): this;
  }
}

export async function runCommandLine(args: string[]): Promise<number> {
  if (args[0] === "--get-yargs-completions") {
    const words = args.slice(2);
    const command = commandIn(words.slice(0, -1));
    const { commands, flags } = await vocabularyOf(command);
    // With no words on offer, the shell completes file names.
    const isFirstWord = words.slice(0, -1).filter((word) => !word.startsWith("-")).length === 1;
    const after = { warm: WARM_STATES, hook: HOOK_NAMES, help: commands }[
      isFirstWord ? (command ?? "") : ""
    ];
    stdout.print(words.at(-1)?.startsWith("-") ? flags : command ? (after ?? []) : commands);
    return EXIT.fine;
  }
  if (args.length === 0 || args[0] === "help") return help(commandIn(args.slice(1)));
  const { action, failure, output, flags } = await parse(args);
  if (failure ?? (!action && !output))
    throw await usageError(failure ?? "no command was given", args);
  if (output) stdout.print([output]);
  setVerbosity(flags);
  return action?.() ?? EXIT.fine;
}

async function help(command?: string): Promise<number> {
  if (command && !(await vocabularyOf()).commands.includes(command))
    throw await usageError("", [command]);
  const { output = "" } = await parse(
    command && command !== "help" ? [command, "--help"] : ["--help"],
  );
  stdout.print([output]);
  return EXIT.fine;
}

function parserFor(choose: (action: Action) => void): Argv<Parsed["flags"]> {
  const parser = yargs();
  return declareCommands(parser, choose)
    .scriptName("tidyhook")
    .usage("Tidies what you commit, and never touches the rest.\n\nUsage: $0 <command> [options]")
    .command(
      "completion",
      "Print a completion script for bash or zsh",
      {},
      () => void parser.showCompletionScript(),
    )
    .command("help [command]", "Show the help of a command")
    .options(everywhere)
    .usageConfiguration({ "hide-types": true })
    .version(build.version)
    .alias({ version: "V", help: "h" })
    .example("$0 init", "Set a repository up")
    .example("$0 check --since origin/main", "Check a branch in CI")
    .example("NO_TIDYHOOK=1 git commit", "Commit as is")
    .parserConfiguration({ "parse-positional-numbers": false })
    .locale("en")
    .wrap(Math.min(stdout.width, 100))
    .showHelpOnFail(false)
    .strict();
}

interface Parsed {
  action?: Action;
  failure?: string;
  /** Help, the version or a completion script. */
  output?: string;
  flags: { quiet?: boolean; verbose?: boolean };
}

/** yargs only chooses the action, so that all of its own failures are about usage. */
async function parse(args: string[]): Promise<Parsed> {
  const parsed: Omit<Parsed, "flags"> = {};
  const parser = parserFor((action) => (parsed.action = action));
  const flags = await parser.parse(args, {}, (error, _, output) => {
    Object.assign(parsed, { failure: error?.message, output });
  });
  return { ...parsed, flags };
}

const commandIn = (words: string[]): string | undefined =>
  words.find((word) => !word.startsWith("-"));

/** Reads the commands and flags from the help, as yargs's own completion prints and exits by itself. */
async function vocabularyOf(command?: string): Promise<{ commands: string[]; flags: string[] }> {
  const { output = "" } = await parse(command ? [command, "--help"] : ["--help"]);
  const all = (pattern: RegExp): string[] => [...new Set(output.match(pattern))];
  return {
    commands: all(/(?<=^ {2}tidyhook )[a-z-]+/gm),
    flags: all(/(?<=^ +(-\w, )?)--[a-z-]+|--no-cache/gm),
  };
}

async function usageError(message: string, args: string[]): Promise<UserError> {
  const word = commandIn(args);
  const { commands } = await vocabularyOf();
  if (word === undefined || !commands.includes(word)) {
    const meant = word && nearest(word, commands);
    const cause = word ? `"${word}" is not a command` : message;
    return new UserError(cause, meant ? `Did you mean "${meant}"?` : "See `tidyhook --help`.");
  }
  const [, given, choices] = /Given: (".*"), Choices: (.*)/.exec(message) ?? [];
  if (given) return new UserError(`${word} does not take ${given}`, `Use one of: ${choices}.`);
  const [, name = ""] = /^Unknown arguments?: ([^,]+)/.exec(message) ?? [];
  const flag = name && args.find((arg) => arg.startsWith(`--${name}`))?.replace(/=.*/, "");
  const meant = flag && nearest(flag, (await vocabularyOf(word)).flags);
  return new UserError(
    flag ? `${flag} is not an option of ${word}` : message,
    meant ? `Did you mean ${meant}?` : `See \`tidyhook ${word} --help\`.`,
  );
}
