/** The commands that a config of lint-staged or nano-staged has for one glob. */
import { posix } from "node:path";
import { shellQuote, splitWords } from "../../system/text.ts";
import { expandScript, namesFor } from "../as-own-tool.ts";
import { asPreset } from "../as-preset.ts";
import { commandsOf, rewritesManyFiles } from "../known-commands.ts";
import { asData, asStrings, type Data } from "../project-files.ts";
import { type LintStagedCall, needsShell, type Task, type Translation } from "../task.ts";
import { needsExpansion, withVariables } from "./shell-line.ts";

const CHANGES_DIRECTORY =
  /(^|[\s;&('"])cd |^(npm|pnpm|yarn|bun|make|uv|poetry)\b.* (-[CF]|--(cwd|dir(ectory)?|prefix|filter|workspace)|workspace)[ =]|^npm .*-w /;
const EVERY_FILE = /^(\*\*\/)?\*(\*|\.\*)?$/;
const WITH_SHELL = '`fix: [sh, -c, \'… "$@"\', sh, "{files}"]`, with `cwd` in place of a `cd`';

export function addCommands(
  translation: Translation,
  glob: string,
  commands: unknown,
  place: Pick<Task, "cwd"> & Partial<Task>,
  manifest: Data,
  call: LintStagedCall | undefined,
): void {
  const effect = call?.failsOnChanges ? "fail" : "stage";
  const { source, program = "" } = translation;
  const task = { ...place, hook: "pre-commit", effect } as const;
  for (const [index, command] of [commands].flat(3).entries()) {
    const result = asData(command);
    if (result?.varies && !glob.startsWith("../")) {
      const words = [
        `${program}-function`,
        ...(index > 0 ? [`--index=${index}`] : []),
        ...(call?.isRelative ? ["--relative"] : []),
        ...(call?.shell ? [`--shell=${call.shell}`] : []),
        posix.relative(`/${place.cwd}`, `/${source}`),
        glob,
        "{files}",
      ];
      const name = `${namesFor({ words: asStrings(result.example) })[0] ?? ""}-function`;
      // Only tidyhook can start this program, so no shell and no direnv can come before it.
      const plain = call?.variables?.filter((each) => !needsExpansion(each));
      if (plain?.length !== call?.variables?.length || call?.direnv !== undefined)
        translation.leaveOut(
          `the environment of the function for "${glob}"`,
          "only variables with a fixed value are passed to a function",
          "`env`",
        );
      translation.add(withVariables({ ...task, name, words }, plain));
      translation.isStillNeeded = true;
      translation.notes.push(
        `The function for "${glob}" is still called from this file, so keep it.`,
      );
      continue;
    }
    const lines =
      typeof command === "string"
        ? [withFiles(command)]
        : asStrings(result?.lines).filter((line) => line.trim());
    if (typeof command !== "string" && !result?.lines)
      translation.leaveOut(
        `"${glob}"`,
        asStrings(result?.fault)[0] ?? "it is not a command",
        'the command with "{files}", and `exclude` for the names that it leaves out',
      );

    for (const line of lines) {
      const given = splitWords(line);
      const what = `"${glob}": ${line.replace(/ \{files\}$/, "")}`;
      if (/^git add( \{files\})?$/.test(given.join(" "))) continue;
      if (
        EVERY_FILE.test(glob) &&
        asPreset({ ...task, words: given }, manifest)?.name === "prettier" &&
        !given.some((word) => /^(--ignore-unknown|-[a-z]*u[a-z]*)$/.test(word))
      )
        translation.notes.push(
          `${what} failed on a file that prettier has no parser for. Such a file now passes.`,
        );
      if (leavesOtherFixes(line, manifest) && !asPreset({ ...task, words: given }, manifest))
        translation.notes.push(
          `${what} also fixes files outside the commit. Those fixes stayed on disk, and are now dropped.`,
        );
      if (glob.startsWith("../"))
        translation.leaveOut(
          what,
          "the glob leaves the config's directory",
          "a tool with no `cwd`",
        );
      else if (
        !call?.shell &&
        (given.some((word) => /^(&&|\|\|?|;|>>?)$/.test(word)) || /^\w+=/.test(line))
      )
        translation.leaveOut(
          what,
          `it needs a shell, which ${program} does not give it`,
          WITH_SHELL,
        );
      else if (given.some((word) => word !== "{files}" && word.includes("{files}")))
        translation.leaveOut(what, "the file names are inside another word", WITH_SHELL);
      else {
        const isShell = !!call?.shell && needsShell(line);
        const code = isShell
          ? line.replace(/["']?\{files\}["']?/g, '"$@"')
          : given.map((word) => (word === "{files}" ? '"$@"' : shellQuote(word))).join(" ");
        const takesFiles = given.includes("{files}");
        // lint-staged's absolute names still lead to the files after a change of directory.
        const needsAbsolute =
          takesFiles &&
          !call?.isRelative &&
          [line, expandScript(given, manifest)].some((text) => CHANGES_DIRECTORY.test(text));
        const start = needsAbsolute ? 'for name; do shift; set -- "$@" "$PWD/$name"; done; ' : "";
        const words =
          isShell || needsAbsolute
            ? [call?.shell ?? "sh", "-c", start + code, ...(takesFiles ? ["sh", "{files}"] : [])]
            : given;
        const direnv =
          call?.direnv === undefined
            ? []
            : ["direnv", "exec", posix.relative(`/${place.cwd}`, `/${call.direnv}`) || "."];
        const name = needsAbsolute || direnv.length > 0 ? namesFor({ words: given })[0] : undefined;
        translation.add(
          withVariables({ ...task, name, words: [...direnv, ...words] }, call?.variables),
        );
      }
    }
  }
}

function leavesOtherFixes(line: string, manifest: Data): boolean {
  const commands = commandsOf(line, manifest);
  const lastAdd = commands.findLastIndex((each) => /^git (add|stage) /.test(each));
  return commands.slice(lastAdd + 1).some(rewritesManyFiles);
}

/** `bash -c 'tsc'` is a way to drop the file names: the shell gets them, and its code uses none. */
function withFiles(command: string): string {
  const [shell = "", flag, code, ...rest] = splitWords(command);
  if (
    !/^(ba)?sh$/.test(shell) ||
    flag !== "-c" ||
    !code ||
    rest.length > 0 ||
    /[$`]|\b(for|source)\b|(^|\s)\. /.test(code)
  )
    return `${command} {files}`;
  return needsShell(code) ? command : code;
}

/** What a config says about the environment is known only for the one that `init` runs in. */
export function nameUseOfEnvironment(translation: Translation, text: string): void {
  if (text.includes("process.env") && !/(^|\/)(package|vite)\.[^/]*$/.test(translation.source))
    translation.leaveOut(
      "its use of process.env",
      "only what the script gives in this environment is translated",
      "`SKIP=name`, or .tidyhook.local.yml",
    );
}
