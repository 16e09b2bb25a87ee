/** What the guards share. */
import * as v from "valibot";
import { toTest } from "../../config/globs.ts";
import type { HookName } from "../../config/hook-names.ts";
import { oneOrMany, option, text } from "../../config/values.ts";
import { linterOf } from "../../exec/each-file.ts";
import { UserError } from "../../system/errors.ts";
import type { Finding } from "../../tool/finding.ts";
import type { HookEvent, Linter, SourceFile, ToolContext } from "../../tool/tool.ts";

/** The options that only this tool takes, parsed. */
export function ownOptions<Entries extends v.ObjectEntries>(
  entries: Entries,
  { options }: ToolContext,
): v.InferOutput<v.ObjectSchema<Entries, undefined>> {
  return v.parse(v.object(entries), options);
}

/** For a guard that needs what git hands to certain hooks. */
export function eventOf({ event, name }: ToolContext, ...hooks: HookName[]): HookEvent {
  if (event && hooks.includes(event.hook)) return event;
  throw new UserError(`it works only on ${hooks.join(" and ")}`, `Remove \`hook\` from ${name}.`);
}

/** The linter of a guard that reads each file as lines. */
export function byLines(
  context: ToolContext,
  lintLines: (lines: string[], file: SourceFile) => Finding[] | Promise<Finding[]>,
): Linter {
  return linterOf(context, async (file) => ({
    findings: await lintLines(file.content.read().toString().split(/\r?\n/), file),
  }));
}

export const branchOptions = {
  branches: option(oneOrMany(text), "Names or globs. Default: main and master."),
};

export function branchTest(context: ToolContext): (name: string) => boolean {
  const { branches = ["main", "master"] } = ownOptions(branchOptions, context);
  return toTest(branches);
}
