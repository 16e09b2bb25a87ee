/** The messages for a program that is missing, or that ended without a result. */
import { asList } from "../config/values.ts";
import { UserError } from "../system/errors.ts";
import { howToGetListed } from "../system/package-manager.ts";
import type { ExitStatus } from "../system/process.ts";
import type { ToolContext } from "../tool/tool.ts";
import { FileError } from "./each-file.ts";

export const installHintOf = ({ options, installHint }: ToolContext): string | undefined =>
  options["install-hint"] ?? installHint?.();

export function missing(context: ToolContext, what: string, hint = `Install ${what}.`): UserError {
  return new UserError(`${what} is not installed`, installHintOf(context) ?? hint);
}

/** As in `run: [npm test]`, where the first word of the list is a whole command. */
export const isWholeLine = (program: string): boolean => /^[^/\s]+\s/.test(program);

/** The error for a program that gave no verdict. */
export function toolFailure(
  context: ToolContext,
  program: string,
  ending: ExitStatus,
  output = "",
  adviceOn?: (output: string) => string | undefined,
): UserError {
  const { name, options } = context;
  const skip = options.required ? "" : `, or commit without it with SKIP=${name}`;
  const outputTail = output.trim() ? `\n${output.trim().slice(-2000)}` : "";
  switch (ending.kind) {
    case "not-started":
      if (ending.code === "ENOENT" && isWholeLine(program))
        return new UserError(
          `there is no program named "${program}"`,
          `A command is a list, with a comma between its words: \`${asList(program)}\`.`,
        );
      if (ending.code === "ENOENT")
        return missing(
          context,
          program,
          howToGetListed(context.repo.root, context.staged.paths(), program, options.cwd) ??
            `Install ${program}, and put it on PATH.`,
        );
      return new UserError(
        `${program} could not be started (${ending.code})`,
        adviceOn?.(ending.code) ??
          `Make it a program that can be run (\`chmod +x\`, then \`git add\`)${skip}.`,
      );
    case "timed-out":
      return new FileError(
        `${program} was stopped at its time limit of ${options.timeout / 1000} s${outputTail}`,
        `Raise \`timeout\` for ${name} in .tidyhook.yml${skip}.`,
      );
    case "flooded":
      return new FileError(
        `${program} was stopped for too much output`,
        `Make it print less${skip}.`,
      );
    case "killed":
      return new FileError(
        `${program} was killed by ${ending.signal}${outputTail}`,
        `Fix the tool${skip}.`,
      );
    case "exited":
      return new FileError(
        `${program} broke, with exit code ${ending.code}${outputTail}`,
        [`Fix the tool or its settings${skip}.`, adviceOn?.(output)].filter(Boolean).join("\n"),
      );
  }
}

/** For text that a tool cannot read. It is left as it is, never repaired with U+FFFD. */
export const NOT_UTF8 = {
  severity: "warning",
  message: "left alone: its encoding is not UTF-8 (Latin-1, perhaps)",
  next: "Convert it to UTF-8, or set working-tree-encoding for it in .gitattributes.",
} as const;
