/** Reads the command line with yargs, and puts its failures into our words. */
import yargs, { type Argv } from "yargs";
import { EXIT } from "../report/report.ts";
import { setVerbosity, stdout } from "../report/screen.ts";
import { build } from "../system/build.ts";
import { UserError } from "../system/errors.ts";
import { nearest } from "../system/nearest.ts";
import { type Action, declareCommands, everywhere } from "./commands.ts";

export async function runCommandLine(args: string[]): Promise<number> {
  if (args[0] === "--get-yargs-completions") {
    const words = args.slice(2);
    const command = commandIn(words.slice(0, -1));
    const { commands, flags } = await vocabularyOf(command);
    // With no words on offer, the shell completes file names.
    stdout.print(words.at(-1)?.startsWith("-") ? flags : command ? [] : commands);
    return EXIT.fine;
  }
  const { action, failure, output, flags } = await parse(args.length > 0 ? args : ["--help"]);
  if (failure ?? (!action && !output))
    throw await usageError(failure ?? "no command was given", args);
  if (output) stdout.print([output]);
  setVerbosity(flags);
  return action?.() ?? EXIT.fine;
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
    .options(everywhere)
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

/** From the help: yargs's own completion prints and exits by itself. */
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
  const [, name = ""] = /^Unknown arguments?: ([^,]+)/.exec(message) ?? [];
  const flag = name && args.find((arg) => arg.startsWith(`--${name}`))?.replace(/=.*/, "");
  const meant = flag && nearest(flag, (await vocabularyOf(word)).flags);
  return new UserError(
    flag ? `${flag} is not an option of ${word}` : message,
    meant ? `Did you mean ${meant}?` : `See \`tidyhook ${word} --help\`.`,
  );
}
