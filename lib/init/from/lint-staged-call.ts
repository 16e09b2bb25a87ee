/** Recognises a command that starts lint-staged or nano-staged, through any package manager and in any directory. */
import { posix } from "node:path";
import { directoryOf } from "../../system/paths.ts";
import { splitWords } from "../../system/text.ts";
import { manifestFor } from "../assemble.ts";
import { asData, type ProjectFiles } from "../project-files.ts";
import type { LintStagedCall } from "../task.ts";

const LAUNCHER =
  /^(npx|pnpx|bunx|npm|pnpm|yarn|bun|corepack|vpx?|deno|node|exec|run(-script)?|dlx|x)$/;
const DIRECTORY_FLAG = /^(-C|--(cwd|dir|prefix))$/;
const PACKAGE_FLAG = /^(-F|--filter|(--)?workspace)$/;
const PROGRAM = /(?:^|\/|^npm:)(lint|nano)-staged(@\S+|\.js|\/lib\/bin\.js)?$/;
/** These concern its output, its stash, or how it schedules the commands. */
const NEEDLESS =
  /^(-[dqvp]|--|--(debug|quiet|verbose|concurrent|allow-empty|max-arg-length|(no-)?(stash|revert|hide-[\w-]+)|continue-on-error))$/;
const VALUED = /^(-[cpx]|--(config|cwd|concurrent|max-arg-length|diff|diff-filter|shell))$/;

export const joinPrefix = (prefix: string, path: string): string =>
  posix.join(prefix, path, "./").replace(/^\.\//, "");

/** What a package manager is asked to run. */
export interface Launch {
  /** As a prefix. */
  cwd: string;
  words: string[];
  /** Assignments in the words of the shell. */
  variables: string[];
  /** The directory that `direnv exec` is given, as a prefix. */
  direnv?: string;
  /** The text of the package's script, if the first word names one. */
  script?: string;
}

export async function launchOf(
  projectFiles: ProjectFiles,
  command: string,
  start: string,
): Promise<Launch> {
  const written = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const words = written.map((word) => splitWords(word).join(""));
  const variables: string[] = [];
  const launchers: string[] = [];
  let cwd = start;
  let direnv: string | undefined;
  for (let word = words[0]; word !== undefined; words.shift(), word = words[0]) {
    const [flag = "", attached] = word.split("=");
    const value = (): string => attached ?? words.splice(1, 1).join();
    if (/^\w+=/.test(word)) variables.push(written[written.length - words.length] ?? word);
    else if (LAUNCHER.test(word)) launchers.push(word);
    else if (/^(cross-)?env$/.test(word)) continue;
    else if (word === "direnv" && words[1] === "exec" && /^[\w.][\w./-]*$/.test(words[2] ?? ""))
      direnv = joinPrefix(cwd, words.splice(1, 2)[1] ?? "");
    else if (DIRECTORY_FLAG.test(flag)) cwd = joinPrefix(cwd, value());
    else if (PACKAGE_FLAG.test(flag) || (flag === "-w" && launchers[0] === "npm"))
      cwd = (await directoryOfPackage(projectFiles, value())) ?? cwd;
    else if (!word.startsWith("-")) break;
  }
  const runsScript = /^(corepack )?(npm|pnpm|yarn|bun|vp)( run(-script)?)?$/.test(
    launchers.join(" "),
  );
  const script = asData((await manifestFor(projectFiles, cwd)).scripts)?.[words[0] ?? ""];
  if (launchers.at(-1) === "vp" && words[0] === "staged") words[0] = "vp staged";
  else if (runsScript && typeof script === "string")
    return { cwd, words, variables, direnv, script };
  return { cwd, words, variables, direnv };
}

async function directoryOfPackage(
  projectFiles: ProjectFiles,
  name: string,
): Promise<string | undefined> {
  for (const path of projectFiles.paths.filter((each) => /(^|\/)package\.json$/.test(each)))
    if (
      directoryOf(path) === joinPrefix("", name) ||
      (await projectFiles.readData(path))?.name === name
    )
      return directoryOf(path);
  return undefined;
}

/** `unknown` are the words that are not translated. */
export function lintStagedCallOf(
  { cwd, words: [program = "", ...args] }: Launch,
  at: number,
): { call: LintStagedCall; unknown: string[] } | undefined {
  if (!PROGRAM.test(program) && program !== "vp staged") return undefined;
  const isNano = PROGRAM.exec(program)?.[1] === "nano";
  const call: LintStagedCall = {
    program: isNano ? "nano-staged" : "lint-staged",
    at,
    cwd,
    isVite: program === "vp staged",
  };
  const unknown: string[] = [];
  for (let word = args.shift(); word !== undefined; word = args.shift()) {
    const [flag = "", attached] = word.split("=");
    const value =
      attached ?? (VALUED.test(flag) && /^[^-]/.test(args[0] ?? "") ? args.shift() : undefined);
    if (/^(-c|--config)$/.test(flag) && value) call.config = posix.join(cwd, value);
    // nano-staged passes over the flags that it does not know.
    else if (isNano && !/^(-u|--unstaged|--diff)$/.test(flag)) continue;
    else if (flag === "--cwd" && value)
      Object.assign(call, { cwd: joinPrefix(cwd, value), isCwdGiven: true });
    else if (/^(-x|--shell)$/.test(flag)) call.shell = value ?? "sh";
    else if (/^(-r|--relative)$/.test(flag)) call.isRelative = true;
    else if (flag === "--fail-on-changes") call.failsOnChanges = true;
    else if (!NEEDLESS.test(flag) && !/^(\d?>|\$@$|\/dev\/null$)/.test(word))
      unknown.push([flag, value].filter(Boolean).join(" "));
  }
  return { call, unknown };
}
