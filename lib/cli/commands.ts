/** The commands and their flags. A command's file is loaded only when it runs. */
import type { Argv } from "yargs";
import { runHook } from "./hook.ts";

const flag = (describe: string, alias?: string) => ({ type: "boolean", describe, alias }) as const;
/** If an option is given twice, the last value counts. */
const coerce = (given: string | string[]): string | undefined => [given].flat().at(-1);
const value = (describe: string) =>
  ({ type: "string", requiresArg: true, describe, coerce }) as const;

export type Action = () => Promise<number>;

export const WARM_STATES = ["on", "off", "status"] as const;

export const everywhere = {
  quiet: flag("Say only what is wrong", "q"),
  verbose: flag("Show each git and tool call", "v"),
};
const template = value("Work on this git template directory");
const installing = {
  force: flag("Move another program's hook aside, or use a shared hooks directory", "f"),
  chain: flag("Keep another program's hook running before ours"),
  absolute: flag("Always use this very tidyhook and Node", "a"),
};
const paths = {
  type: "string",
  array: true,
  describe: "Files or directories",
} as const;
const caching = {
  cache: flag("Use remembered results, unless --no-cache is given"),
};
const tool = value("Use this formatter, also if it is not turned on");
const gpgSign = flag("With --commits: sign them; or --no-gpg-sign");
const filter = {
  ...caching,
  staged: flag("Take what is staged, as the hook does"),
  since: value("Take the files changed since this branch or commit"),
  changed: flag("Take what differs from HEAD, new files too"),
  commits: flag("Take each commit that no remote has, or since --since"),
  "format-only": flag("Run only formatters: no fixer, and no linter"),
  json: flag("Print the result as JSON"),
};

/** The words after the command, also those after `--`. */
function wordsOf({ _: [, ...rest] }: { _: (string | number)[] }, named: string[] = []): string[] {
  return [...named, ...rest.map(String)];
}

export function declareCommands(parser: Argv, choose: (action: Action) => void): Argv {
  return parser
    .command(
      "init",
      "Write settings that fit, and install the hook",
      (command) =>
        command
          .options({
            yes: flag("Also edit package.json, and remove the old hook manager's config", "y"),
            "dry-run": flag("Show the plan, and change nothing", "n"),
            ...installing,
          })
          .example("$0 init --yes", "Switch from husky, lefthook or pre-commit")
          .example("$0 init --dry-run", "See what it would write"),
      (flags) => choose(async () => (await import("./init.ts")).init(flags)),
    )
    .command(
      "install",
      "Write the git hooks that the settings need",
      (command) =>
        command
          .options({ ...installing, template })
          .example("$0 install --chain", "Keep a hook of your own, and run it first"),
      (flags) => choose(async () => (await import("./install.ts")).install(flags)),
    )
    .command("uninstall", "Remove them, and restore what was there", { template }, (flags) =>
      choose(async () => (await import("./uninstall.ts")).uninstall(flags)),
    )
    .command(
      "check [paths..]",
      "Report what is untidy or wrong; write nothing",
      (command) =>
        command
          .positional("paths", paths)
          .options({ ...filter, diff: flag("Print a patch for `git apply`") })
          .conflicts({ diff: "json", changed: "staged", commits: ["staged", "changed", "diff"] })
          .example("$0 check --since origin/main", "Check a branch in CI")
          .example("$0 check --diff src", "See what fix would do"),
      (flags) =>
        choose(async () =>
          (await import("./check.ts")).checkOrFix("check", wordsOf(flags, flags.paths), flags),
        ),
    )
    .command(
      "fix [paths..]",
      "Tidy working files; stage nothing",
      (command) =>
        command
          .positional("paths", paths)
          .options({
            ...filter,
            stdin: value("Tidy stdin as this file, and print the result"),
            "gpg-sign": gpgSign,
          })
          .conflicts({
            changed: "staged",
            commits: ["staged", "changed"],
            stdin: ["staged", "commits", "json"],
          })
          .example("$0 fix .", "Tidy this directory")
          .example("$0 fix --commits", "Tidy each commit of the branch"),
      (flags) =>
        choose(async () =>
          (await import("./check.ts")).checkOrFix("fix", wordsOf(flags, flags.paths), flags),
        ),
    )
    .command(
      "unformat [paths..]",
      "Put back old lines that differ only by formatting",
      (command) =>
        command
          .positional("paths", paths)
          .options({
            staged: flag("Take what is staged, and keep unstaged edits"),
            commits: filter.commits,
            since: value("Compare with where this branch or commit forked"),
            tool,
            "gpg-sign": gpgSign,
            ...caching,
          })
          .conflicts({ commits: "staged" })
          .example("$0 unformat --tool prettier", "After an editor has reformatted a file"),
      (flags) =>
        choose(async () =>
          (await import("./unformat.ts")).unformat(wordsOf(flags, flags.paths), flags),
        ),
    )
    .command(
      "diff [paths..]",
      "Show a change without its formatting",
      (command) =>
        command
          .positional("paths", paths)
          .options({
            staged: flag("Show what is staged"),
            commit: value("Show this commit"),
            since: value("Show what has changed since this branch or commit"),
            tool,
            stat: flag("Show only how much is left of each file"),
            "exit-code": flag("Exit with 1 if anything is left"),
            ...caching,
          })
          .conflicts({ commit: ["staged", "since"] })
          .example("$0 diff --commit HEAD --exit-code", "Prove that a reformat is only that"),
      (flags) =>
        choose(async () => (await import("./diff.ts")).diff(wordsOf(flags, flags.paths), flags)),
    )
    .command(
      "resolve",
      "Settle conflicts that are only formatting",
      (command) =>
        command
          .options({ ...caching, continue: flag("Carry on to the end, or to a true conflict") })
          .example("$0 resolve --continue", "After git rebase has stopped"),
      (flags) => choose(async () => (await import("./resolve.ts")).resolve(flags)),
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
    .command(
      "list [paths..]",
      "Show which tools are on, and why",
      (command) =>
        command
          .positional("paths", paths)
          .options({ all: flag("Describe the tools that are off too") })
          .example("$0 list src/a.ts", "See what runs on a file"),
      (flags) =>
        choose(async () => (await import("./list.ts")).list(wordsOf(flags, flags.paths), flags)),
    )
    .command("doctor", "Check the hooks, the tools and the settings", {}, () =>
      choose(async () => (await import("./doctor.ts")).doctor()),
    )
    .command("clean", "Discard the snapshot, with the caches of its tools", {}, () =>
      choose(async () => (await import("./clean.ts")).clean()),
    )
    .command("trust", "Approve the commands that the config runs", {}, () =>
      choose(async () => (await import("./trust.ts")).trust()),
    )
    .command(
      "warm [state]",
      "Keep the tools loaded between commits",
      (command) =>
        command
          .positional("state", {
            choices: WARM_STATES,
            describe: "on, off, or status, which is the default",
          })
          .options({ ahead: flag("With on: also run the tools after each git add") }),
      (flags) =>
        choose(async () => (await import("./warm.ts")).warm(flags.state ?? "status", flags)),
    )
    .command("pre-commit", "Tidy what is staged; the hook calls this", caching, (flags) =>
      choose(() => runHook("pre-commit", [], flags)),
    )
    .command(
      "hook <name> [args..]",
      "Run the tools of any other hook",
      (command) =>
        command
          .positional("name", { type: "string", demandOption: true, describe: "The git hook" })
          .positional("args", {
            type: "string",
            array: true,
            describe: "What git gave it",
          })
          .options(caching)
          .example('$0 hook commit-msg "$1"', "In husky's commit-msg script"),
      (flags) => choose(() => runHook(flags.name, wordsOf(flags, flags.args), flags)),
    );
}
