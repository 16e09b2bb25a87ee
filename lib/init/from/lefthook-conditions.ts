/** lefthook's `skip` and `only`, as `skip-during` and `branches`. */
import type { WrittenOptions } from "../../config/options.ts";
import { asData, asStrings, type Data } from "../project-files.ts";
import type { Translation } from "../task.ts";

/** What a hook, its groups and a job say together. */
export interface Conditions {
  during: readonly string[];
  /** Globs of branches. With none, it runs on all. */
  only: readonly string[];
  except: readonly string[];
}

export const ALWAYS: Conditions = { during: [], only: [], except: [] };

export const neverRuns = ({ skip, only }: Data): boolean =>
  skip === true || only === false || (Array.isArray(only) && only.length === 0);

/** Adds the conditions of a hook or a job to those around it, and names what cannot be said. */
export function narrowed(
  outer: Conditions,
  { skip, only }: Data,
  translation: Translation,
  where: string,
): Conditions {
  const leaveOut = (key: string, entries: unknown, reason: string): void =>
    translation.leaveOut(
      `the \`${key}\` of ${where}`,
      `${reason} ${JSON.stringify(entries)}, so the command now runs in more cases`,
      "`branches`, `skip-during`, or a test at the start of a `sh -c` command",
    );
  const [during, except] = [[...outer.during], [...outer.except]];
  for (const entry of entriesOf(skip)) {
    const glob = branchGlob(entry);
    if (entry === "merge" || entry === "rebase") during.push(entry);
    else if (glob) except.push(glob);
    else leaveOut("skip", entry, "tidyhook has no condition like");
  }

  // One entry is enough to run the job, so a part of the list would run it too seldom.
  const entries = entriesOf(only);
  const globs = entries.flatMap((entry) => branchGlob(entry) ?? []);
  const conditions = { during, except, only: outer.only };
  if (globs.length < entries.length) leaveOut("only", only, "tidyhook has no condition like");
  else if (outer.only.length === 0 || globs.every((glob) => outer.only.includes(glob)))
    return globs.length > 0 ? { ...conditions, only: globs } : conditions;
  else leaveOut("only", only, "the `only` around it is kept, and cannot be joined with");
  return conditions;
}

export function conditionOptions({ during, only, except }: Conditions): WrittenOptions | undefined {
  const branches = [...new Set([...only, ...except.map((glob) => `!${glob}`)])];
  const options = {
    ...(branches.length > 0 && { branches }),
    ...(during.length > 0 && { "skip-during": [...new Set(during)] }),
  };
  return Object.keys(options).length > 0 ? options : undefined;
}

const entriesOf = (value: unknown): unknown[] =>
  typeof value === "boolean" ? [] : [value ?? []].flat();

/** lefthook's `*` also matches a slash. Ours does the same only at the start or the end of a glob. */
function branchGlob(entry: unknown): string | undefined {
  const { ref, ...others } = asData(entry) ?? {};
  const [glob] = asStrings(ref);
  if (!glob || Object.keys(others).length > 0) return undefined;
  const [, start, middle, end] =
    /^(\**)((?:[^*?[\]{}()!|\\]|\{[\w./-]+(?:,[\w./-]+)+\})*)(\**)$/.exec(glob) ?? [];
  if (middle === undefined) return undefined;
  return middle ? `${start && "**/*"}${middle}${end && "*"}` : "*";
}
