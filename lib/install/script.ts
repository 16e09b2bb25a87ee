/** The text of an installed hook. */
import fs from "node:fs";
import path from "node:path";
import { type HookName, readsStdin } from "../config/hook-names.ts";
import { shippedFile } from "../system/build.ts";
import { lastingNodePath } from "../system/platform.ts";
import { shellQuote } from "../system/text.ts";
import { LFS_HOOKS, USES_LFS } from "./lfs.ts";

const MARK = "# tidyhook hook, format";
const FORMAT = 1;
const LFS_MARK = "# Git LFS needs this hook too, also under NO_TIDYHOOK.";

/**
 * Reads each person's own set-up, such as PATH for a GUI client. The init file runs in the hook's shell, so
 * the hook's arguments, stdin, directory and options are protected from the file, and an `exit` is an error.
 */
const READ_INIT_FILE = [
  "init=${XDG_CONFIG_HOME:-$HOME/.config}/tidyhook/init.sh",
  'if [ -f "$init" ] && [ "${NO_TIDYHOOK:-0}" = 0 ]; then',
  `  trap 'echo "tidyhook: $init ended the hook. Correct it, and use return in place of exit. NO_TIDYHOOK=1 skips the hook." >&2; exit 2' EXIT`,
  '  read_init() { . "$init"; }; hook_directory=$PWD',
  "  read_init </dev/null || :",
  '  trap - EXIT; set +eu; cd "$hook_directory"',
  "fi",
].join("\n");

export interface ScriptOptions {
  /** Use this very tidyhook and Node, and look for no other. */
  isPinned: boolean;
  /** The package that install was run in, as a prefix, if that is not the top of the repository. */
  packageDirectory?: string;
  /** A line of shell that runs another program's hook. */
  chained?: string;
  /** A test in shell for whether the chained hook has called Git LFS already. */
  ifLfsChained?: string;
  /** The command that installs the project's dependencies. */
  installCommand?: string;
}

/** The format of a hook that tidyhook wrote; undefined for any other. */
export function formatOf(script: string): number | undefined {
  const mark = script.split("\n", 2)[1];
  return mark?.startsWith(MARK) ? parseInt(mark.slice(MARK.length)) : undefined;
}

/** A script without the lines that depend on where, how and by which release it was installed. */
export const outlineOf = (script: string): string =>
  script
    .replace(`${READ_INIT_FILE}\n`, "")
    .replace(new RegExp(`^${LFS_MARK}\n[^]*?\nfi # LFS\n`, "m"), "")
    .replace(
      /^(export TIDYHOOK_NODE=|node=|try |\[ -x "\$node" \]|# The project's|echo ").*\n/gm,
      "",
    );

/** The Node and the tidyhook that --absolute has written into a script. */
export function pinnedFiles(script: string): string[] {
  const [, ...words] = /^node=(['/].*)\ntry (.*) "\$@"$/m.exec(script) ?? [];
  return words.map((word) => word.replace(/^'|'$/g, "").replaceAll("'\\''", "'"));
}

export function hookScript(
  hook: HookName,
  {
    isPinned,
    packageDirectory,
    chained,
    ifLfsChained,
    installCommand = "npm install",
  }: ScriptOptions,
): string {
  const launcher = shellQuote(fs.realpathSync(path.join(shippedFile("."), "../bin/tidyhook.js")));
  const node = shellQuote(lastingNodePath());
  const args = hook === "pre-commit" ? hook : `hook ${hook} "$@"`;
  const inProject = [...new Set([packageDirectory ?? "", ""])].map((prefix) =>
    shellQuote(`./${prefix}node_modules/tidyhook/bin/tidyhook.js`),
  );

  const search = isPinned
    ? [`node=${node}`, `try ${launcher} "$@"`]
    : [
        "# The project's own copy, then PATH, then where it was installed from: GUI clients have a bare PATH.",
        // The launcher hands over to this Node if the one that was found is too old.
        `export TIDYHOOK_NODE=${node}`,
        "node=./node_modules/.bin/node",
        '[ -x "$node" ] || node=$(command -v node) || node=$TIDYHOOK_NODE',
        ...inProject.map((copy) => `try ${copy} "$@"`),
        `[ -x "$node" ] && command -v tidyhook >/dev/null && PATH=$PATH:\${node%/*} exec tidyhook ${args}`,
        `try ${launcher} "$@"`,
      ];
  return [
    "#!/bin/sh",
    `${MARK} ${FORMAT}. \`tidyhook install\` writes it anew; \`tidyhook uninstall\` removes it.`,
    READ_INIT_FILE,
    ...(chained ? chain(hook, chained) : []),
    ...(LFS_HOOKS.includes(hook)
      ? [
          LFS_MARK,
          `if ${ifLfsChained ? `! { ${ifLfsChained}; } && ` : ""}${USES_LFS}; then`,
          ...chain(hook, `git lfs ${hook} "$@"`),
          "fi # LFS",
        ]
      : []),
    "case ${NO_TIDYHOOK:-0}${NO_GITHOOK_PERLTIDY:-0} in 00) ;; *) exit 0 ;; esac",
    "",
    `try() { script=$1; shift; [ -f "$script" ] && [ -x "$node" ] && exec "$node" "$script" ${args}; }`,
    ...search,
    "",
    `echo "tidyhook: the ${hook} hook cannot find tidyhook, or Node to run it with." >&2`,
    `echo "Install the project's dependencies, as with '${installCommand}', and run 'tidyhook install'. NO_TIDYHOOK=1 skips the hook." >&2`,
    "exit 2",
    "",
  ].join("\n");
}

function chain(hook: HookName, command: string): string[] {
  if (!readsStdin(hook)) return [`${command} || exit`];
  return [
    "# Both hooks need what git writes to stdin.",
    "input=$(cat)",
    `{ [ -z "$input" ] || printf '%s\\n' "$input"; } | ${command} || exit`,
    'if [ -n "$input" ]; then exec <<END',
    "$input",
    "END",
    "fi",
  ];
}
