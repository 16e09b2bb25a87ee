/** What the guards share. */
import * as v from "valibot";
import { toTest } from "../../config/globs.ts";
import type { HookName } from "../../config/hook-names.ts";
import { oneOrMany, option, text } from "../../config/values.ts";
import { type Answer, eachFile } from "../../exec/each-file.ts";
import { UserError } from "../../system/errors.ts";
import type { Finding } from "../../tool/finding.ts";
import type { ToolContext, HookEvent, SourceFile, Steps } from "../../tool/tool.ts";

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

/** The step `lint`, for a guard that reads each file as lines. */
export function byLines(
  context: ToolContext,
  lintLines: (lines: string[], file: SourceFile) => Finding[] | Promise<Finding[]>,
): Steps["lint"] {
  return async ({ files }) => {
    const job = async (file: SourceFile): Promise<Answer> => ({
      findings: await lintLines(file.content.read().toString().split(/\r?\n/), file),
    });
    return (await eachFile(context, files, job)).findings;
  };
}

export const branchOptions = {
  branches: option(oneOrMany(text), "Names or globs. Default: main and master."),
};

export function branchTest(context: ToolContext): (name: string) => boolean {
  const { branches = ["main", "master"] } = ownOptions(branchOptions, context);
  return toTest(branches);
}
