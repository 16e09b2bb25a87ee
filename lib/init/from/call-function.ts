/**
 * The process behind the commands `lint-staged-function` and `nano-staged-function`. It calls a function
 * of the old config with the names of the files, and runs the commands that the function returns.
 * Arguments: the old program, flags, the config, the glob, and the files.
 */
import { spawnSync } from "node:child_process";
import path from "node:path";
import { messageOf } from "../../system/errors.ts";
import { commandsFrom, loadScript } from "./load-script.ts";

/** A shell's code for "cannot run that", which tidyhook tells from a finding. */
const CANNOT_RUN = 126;

const [program = "", ...args] = process.argv.slice(2);
const flags = args.splice(
  0,
  args.findIndex((arg) => !arg.startsWith("--")),
);
const [config = "", glob = "", ...files] = args;

const valueOf = (flag: string): string | undefined =>
  flags.find((each) => each.startsWith(`${flag}=`))?.slice(flag.length + 1);

/** Both programs remove only the quotes around a whole word. */
const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
    word.replace(/^(["'])(.*)\1$/s, "$2"),
  );

async function run(): Promise<number> {
  const entries = [(await loadScript(path.resolve(config)))[glob]].flat(3);
  const task = entries[Number(valueOf("--index") ?? 0)];
  if (typeof task !== "function")
    throw new Error(
      `it has no function for "${glob}" at this place. Correct the tool in .tidyhook.yml.`,
    );
  const names = flags.includes("--relative") ? files : files.map((file) => path.resolve(file));
  const shell = valueOf("--shell");
  for (const line of await commandsFrom(task, program, names)) {
    if (typeof line !== "string")
      throw new Error(`the function for "${glob}" does not return commands`);
    const [command, ...rest] = shell ? [shell, "-c", line] : wordsOf(line);
    if (command === undefined) continue;
    const { error, status } = spawnSync(command, rest, { stdio: "inherit" });
    if (error) throw new Error(`${command} cannot start: ${error.message}`);
    if (status !== 0) return status ?? 1;
  }
  return 0;
}

void run()
  .catch((error: unknown) => {
    process.stderr.write(`${config}: ${messageOf(error)}\n`);
    return CANNOT_RUN;
  })
  .then((code) => process.exit(code));
