/** The surroundings and limits that every program of a tool gets, and the words for its failures. */
import path from "node:path";
import { UserError } from "../system/errors.ts";
import { directoriesAbove } from "../system/paths.ts";
import type { Ending } from "../system/process.ts";
import { FileError } from "./each-file.ts";
import type { Context } from "./tool.ts";

/** For one call, on top of a multiple of its input. */
export const MAX_OUTPUT = 16 * 1024 * 1024;

/** `directory` is the part of the project that the program works in, as a prefix. */
export function environmentFor(
  { repo, options, event }: Context,
  directory = "",
): NodeJS.ProcessEnv {
  const bins = directoriesAbove(directory).map((above) => `${repo.root}/${above}node_modules/.bin`);
  // The last entry serves `#!/usr/bin/env node` under a GUI client's bare PATH.
  const PATH = [...bins, process.env.PATH, path.dirname(process.execPath)]
    .filter(Boolean)
    .join(path.delimiter);
  return {
    ...repo.outsideEnvironment(),
    PATH,
    // A formatter's output becomes the file, so it must not be coloured.
    FORCE_COLOR: undefined,
    CLICOLOR_FORCE: undefined,
    TIDYHOOK_ROOT: repo.root,
    TIDYHOOK_GIT_DIR: repo.gitDir,
    TIDYHOOK_HOOK: event?.hook,
    ...options.env,
  };
}

export function missing({ options }: Context, what: string, hint = `Install ${what}.`): UserError {
  return new UserError(`${what} is not installed`, options["install-hint"] ?? hint);
}

/** The error for a program that gave no verdict. */
export function breakdown(
  context: Context,
  program: string,
  ending: Ending,
  output = "",
): UserError {
  const { name, options } = context;
  const skip = options.required ? "" : `, or commit without it with SKIP=${name}`;
  const lastWords = output.trim() ? `\n${output.trim().slice(-2000)}` : "";
  switch (ending.kind) {
    case "not-started":
      if (ending.code === "ENOENT")
        return missing(context, program, `Install ${program}, and put it on PATH.`);
      return new UserError(
        `${program} could not be started (${ending.code})`,
        `Make it a program that can be run (\`chmod +x\`, then \`git add\`)${skip}.`,
      );
    case "timed-out":
      return new FileError(
        `${program} was stopped at its time limit of ${options.timeout / 1000} s${lastWords}`,
        `Raise \`timeout\` for ${name} in .tidyhook.yml${skip}.`,
      );
    case "flooded":
      return new FileError(
        `${program} was stopped for too much output`,
        `Make it print less${skip}.`,
      );
    case "killed":
      return new FileError(
        `${program} was killed by ${ending.signal}${lastWords}`,
        `Mend the tool${skip}.`,
      );
    case "exited":
      return new FileError(
        `${program} broke, with exit code ${ending.code}${lastWords}`,
        `Mend the tool or its settings${skip}.`,
      );
  }
}

/** For text that a tool cannot read. It is left as it is, never repaired with U+FFFD. */
export const NOT_UTF8 = {
  severity: "warning",
  message: "left alone: its encoding is not UTF-8 (Latin-1, perhaps)",
  next: "Convert it to UTF-8, or set working-tree-encoding for it in .gitattributes.",
} as const;
