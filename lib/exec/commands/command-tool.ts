/** The roles of a tool that is a program. They follow its `CommandSpec`. */
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import type { Stored } from "../../system/scratch.ts";
import { contentIn } from "../../tool/edit.ts";
import type { Finding } from "../../tool/finding.ts";
import type {
  Batch,
  Candidate,
  CommitCheck,
  Directory,
  EarlyBatch,
  FormatResult,
  Formatter,
  Linter,
  SourceFile,
  ToolContext,
  ToolInstance,
} from "../../tool/tool.ts";
import { workingTree } from "../environment.ts";
import { NOT_UTF8 } from "../failures.ts";
import { LintResults } from "../lint-results.ts";
import { call } from "./call.ts";
import { ConfiguredCommand } from "./configured-command.ts";
import { filter } from "./filter.ts";
import { callOnFiles, type FilesResult, textsAfter } from "./on-files.ts";
import { checkProjects } from "./per-project.ts";
import type { CommandSpec } from "./spec.ts";
import { withHookArgs } from "./words.ts";

const isPreCommit = ({ event }: ToolContext): boolean => !event || event.hook === "pre-commit";

export function commandTool(context: ToolContext, spec: CommandSpec): ToolInstance {
  const command = new ConfiguredCommand(context, spec);
  const { format, fix, lint, run } = spec;

  const shared = {
    skips: (files: readonly Candidate[]) => command.skips(files),

    opensFiles: !format,
    isSlow: true,
    version: () => versionOf(context, [...command.start, "--version"], spec.npmPackage),
  };
  if (run) {
    const check = spec.projects
      ? checkProjects(command, run, spec.projects)
      : checkBy(command, run);
    return { ...shared, check };
  }
  if (format)
    return { ...shared, formatter: { format: (batch) => filter(command, format, batch) } };

  const linted = new LintResults();
  const linter: Linter = {
    lint: (batch) =>
      linted.lint(readable(spec, batch.files), async (files) =>
        (await callOnFiles(command, lint ?? [], batch, files, false)).flatMap(
          ({ findings }) => findings,
        ),
      ),
  };
  const preload = command.needsTree ? refreshSnapshot : undefined;
  if (!fix) return { ...shared, preload, linter };
  const formatter: Formatter = { format: (batch) => fixFiles(command, fix, batch, linted) };
  return { ...shared, preload, formatter, linter: lint && linter };
}

/** The snapshot is brought up to date while the files are read. */
async function refreshSnapshot(_: Candidate, batch: EarlyBatch): Promise<void> {
  if (batch.handling.place === "copy")
    await batch.inDirectory({ copy: "snapshot", files: [], access: "none" }, () =>
      Promise.resolve(),
    );
}

/** For a program that tidyhook knows: an empty result is intended, and the program can lint a file again. */
export function asKnown(tool: ToolInstance, { options }: ToolContext): ToolInstance {
  if (tool.formatter) tool.formatter.mayEmpty = !options.command;
  if (tool.linter) tool.linter.isRepeatable = true;
  return tool;
}

function readable({ needsUtf8 }: CommandSpec, files: readonly SourceFile[]): readonly SourceFile[] {
  return needsUtf8 ? files.filter(({ content }) => isUtf8(content.read())) : files;
}

async function fixFiles(
  command: ConfiguredCommand,
  args: readonly string[],
  batch: Batch,
  linted: LintResults,
): Promise<FormatResult> {
  const { context, spec } = command;
  let pending = readable(spec, batch.files);
  const usable = new Set(pending);
  const tidied = new Map<string, Stored>();
  const reported: Finding[][] = [
    batch.files.filter((file) => !usable.has(file)).map(({ path }) => ({ ...NOT_UTF8, path })),
  ];
  const unfinished = new Map<string, Stored>();
  while (pending.length > 0) {
    const results = await callOnFiles(command, args, batch, pending, true);
    pending = results.flatMap((result) => {
      const { hasPassed, findings, output, files, edits, isInPlace } = result;
      if (!spec.lint) reported.push(findings);
      else if (!spec.isFixSilent) rememberFindings(spec, result, linted);
      // If a program also lints, its failure comes from the linting, so the fixed text is still used.
      if (hasPassed || spec.lint) {
        for (const [path, text] of textsAfter(result)) tidied.set(path, text);
        return [];
      }
      // Many fixers exit with 1 to say that they have fixed something. In place, the change may be a save.
      const rewritten = edits.flatMap(({ path, before, after }) => {
        const text = contentIn(after);
        return text && text !== contentIn(before) ? [[path, text] as const] : [];
      });
      if (context.options.fix && !isInPlace && rewritten.length > 0) {
        for (const [path, text] of rewritten) unfinished.set(path, text);
        return [];
      }
      // Nothing that a failed call wrote is used. The files that the call did not blame get another call.
      const blamed = new Set(findings.map(({ path }) => path));
      const isBlamed = ({ path }: SourceFile): boolean =>
        blamed.has(undefined) ? output.includes(path) : blamed.has(path);
      return files.some(isBlamed) ? files.filter((file) => !isBlamed(file)) : [];
    });
  }
  return { tidied, findings: reported.flat(), unfinished };
}

/** Spares the lint step a call for each file that no later formatter changes. */
function rememberFindings(
  { reportsOldPositions }: CommandSpec,
  result: FilesResult,
  linted: LintResults,
): void {
  const { files, findings } = result;
  const texts = textsAfter(result);
  const byPath = new Map(files.map(({ path }): [string, Finding[]] => [path, []]));
  // A finding about another file would be lost, so the lint step has to find it again.
  for (const finding of findings) if (!byPath.get(finding.path ?? "")?.push(finding)) return;
  for (const { path, content } of files) {
    const [text = content, own = []] = [texts.get(path), byPath.get(path)];
    if (!reportsOldPositions || text === content || own.length === 0)
      linted.remember(path, text, own);
  }
}

/**
 * Before a commit the command checks what is staged. On the other hooks the command acts on the working tree.
 */
function checkBy(command: ConfiguredCommand, args: readonly string[]): CommitCheck {
  const { context } = command;
  const { event, scratch, options } = context;
  const words = withHookArgs(command.words(args), event?.args ?? [], context.name);
  // Only in the snapshot can a command be shown the base.
  const needsBase =
    options.findings === "new" && /^pre-(push|merge-commit)$/.test(event?.hook ?? "");
  const copy = isPreCommit(context) || command.needsTree || needsBase ? "snapshot" : "none";
  let hasRunInWorkingTree = false;

  async function runIn(directory: Directory): Promise<Finding[]> {
    hasRunInWorkingTree = directory.kind !== "snapshot";
    const stdin = fs.openSync(scratch.store(event?.stdin ?? Buffer.alloc(0)).file, "r");
    try {
      const request = { words, directory, cwd: options.cwd, files: [], stdin };
      const { hasPassed, output, findings } = await context.limit(() => command.call(request));
      const showsOutput = hasPassed && output && !isPreCommit(context) && hasRunInWorkingTree;
      return showsOutput ? [{ severity: "note", message: output }] : findings;
    } finally {
      fs.closeSync(stdin);
    }
  }
  // Each pushed tree is checked in the snapshot, but a command in the working tree runs only once.
  return async (_, batch) =>
    hasRunInWorkingTree
      ? []
      : (await batch.inDirectory({ copy, files: [], access: "read" }, runIn)).result;
}

export async function versionOf(
  context: ToolContext,
  words: readonly string[],
  npmPackage?: string,
): Promise<string> {
  const request = { words, directory: workingTree(context), cwd: context.options.cwd, files: [] };
  const { output } = await call(context, { program: [], run: [], npmPackage }, request);
  return /\d+(\.\d+)+|\d{8}/.exec(output)?.[0] ?? "unknown";
}
