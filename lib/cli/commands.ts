/** The command line. A command's file is loaded only when it runs. */
import yargs, { type Argv } from "yargs";
import { EXIT } from "../report/report.ts";
import { setManner, stdout } from "../report/screen.ts";
import { build } from "../system/build.ts";
import { UserError } from "../system/errors.ts";
import { nearest } from "../system/nearest.ts";
import { runHook } from "./hook.ts";

const flag = (describe: string, alias?: string) => ({ type: "boolean", describe, alias }) as const;
const value = (describe: string) => ({ type: "string", requiresArg: true, describe }) as const;

const template = value("Work on this git template directory");

/** The words after the command, also those after `--`. */
function wordsOf({ _: [, ...rest] }: { _: (string | number)[] }, named: string[] = []): string[] {
  return [...named, ...rest.map(String)];
}

function declareCommands(parser: Argv, choose: (action: () => Promise<number>) => void): Argv {
  return parser
    .command(
      "install",
      "Write the git hooks that the settings need",
      (command) =>
        command
          .options({
            force: flag("Move another program's hook aside, or use a shared hooks directory", "f"),
            chain: flag("Keep another program's hook running before ours"),
            absolute: flag("Always use this very tidyhook and Node", "a"),
            template,
          })
          .example("$0 install --chain", "Share the hooks with git-lfs"),
      (flags) => choose(async () => (await import("./install.ts")).install(flags)),
    )
    .command("uninstall", "Remove them, and restore what was there", { template }, (flags) =>
      choose(async () => (await import("./uninstall.ts")).uninstall(flags)),
    )
    .command(
      "undo [run]",
      "Put back what the last run changed",
      (command) =>
        command
          .positional("run", { type: "string", describe: "An earlier run, by its number" })
          .options({ list: flag("Show the runs that can be undone") })
          .example("$0 undo --list", "See what was changed, and when"),
      (flags) => choose(async () => (await import("./undo.ts")).undo(flags)),
    )
    .command("trust", "Approve the commands that the config runs", {}, () =>
      choose(async () => (await import("./trust.ts")).trust()),
    )
    .command("pre-commit", "Tidy what is staged; the hook calls this", {}, () =>
      choose(() => runHook("pre-commit", [])),
    )
    .command(
      "hook <name> [args..]",
      "Run the tools of any other hook",
      (command) =>
        command
          .positional("name", { type: "string", demandOption: true, describe: "The git hook" })
          .positional("args", { type: "string", array: true, describe: "What git gave it" })
          .example('$0 hook commit-msg "$1"', "In husky's commit-msg script"),
      (flags) => choose(() => runHook(flags.name, wordsOf(flags, flags.args))),
    );
}

export async function runCommandLine(args: string[]): Promise<number> {
  // yargs only chooses the action, so that all of its own failures are about usage.
  const chosen: (() => Promise<number>)[] = [];
  const parser = declareCommands(yargs(), (action) => chosen.push(action))
    .scriptName("tidyhook")
    .usage("Tidies what you commit, and never touches the rest.\n\nUsage: $0 <command> [options]")
    .completion("completion", "Print a completion script for bash or zsh")
    .options({
      quiet: flag("Say only what is wrong", "q"),
      verbose: flag("Show each git and tool call", "v"),
    })
    .version(build.version)
    .alias({ version: "V", help: "h" })
    .example("$0 init", "Set a repository up")
    .example("$0 check --since origin/main", "Check a branch in CI")
    .example("NO_TIDYHOOK=1 git commit", "Commit as is")
    .parserConfiguration({ "parse-positional-numbers": false })
    .locale("en")
    .wrap(Math.min(stdout.width, 100))
    .showHelpOnFail(false)
    .strict()
    .recommendCommands();

  let failure: Error | undefined;
  let output = "";
  const flags = await parser.parse(args.length > 0 ? args : ["--help"], {}, (error, _, text) => {
    [failure, output] = [error ?? undefined, text];
  });
  if (failure) throw await usageError(failure.message, args, parser);
  if (output) stdout.print([output]);
  setManner(flags);
  return (
    chosen[0]?.() ??
    (output ? EXIT.fine : Promise.reject(await usageError("no command was given", args, parser)))
  );
}

async function usageError(message: string, args: string[], parser: Argv): Promise<UserError> {
  const word = args.find((arg) => !arg.startsWith("-")) ?? "";
  if (message.startsWith("Did you mean"))
    return new UserError(`"${word}" is not a command`, message);
  const help = await parser.getHelp();
  const [, stranger = ""] = /^Unknown arguments?: ([^,]+)/.exec(message) ?? [];
  const meant =
    args.some((arg) => arg.startsWith(`--${stranger}`)) &&
    nearest(`--${stranger}`, help.match(/--[a-z-]+/g) ?? []);
  const topic = help.startsWith(`tidyhook ${word}`) && word ? ` ${word}` : "";
  return new UserError(
    message,
    meant ? `Did you mean ${meant}?` : `See \`tidyhook${topic} --help\`.`,
  );
}
