/** The one way in which tidyhook replaces working files. */
import pLimit from "p-limit";
import type { Repository } from "../git/repository.ts";
import { asUserError, type UserError } from "../system/errors.ts";
import type { Stored } from "../system/scratch.ts";
import { modeOf, type NewMode, swapFile } from "../system/working-file.ts";
import type { UndoLog } from "./log.ts";

/** Each write waits for the disk, so several are under way at a time. */
const WRITES_AT_ONCE = 8;

/** With no `before` or `after`, there is no file. */
export interface FileReplacement {
  path: string;
  before: Stored | undefined;
  after: Stored | undefined;
  /** Default: the permissions that the file has. */
  mode?: NewMode;
}

/** "edited" means that the file no longer holds `before`. */
export type Refusal = "edited" | UserError;

/**
 * Saves each `before` for `undo`, and renames a complete copy of `after` over the file if it still
 * holds `before`. Returns the files that were left as they are, with the reason.
 */
export async function replaceWorkingFiles(
  { repo, undo }: { repo: Repository; undo: UndoLog },
  replacements: readonly FileReplacement[],
): Promise<Map<string, Refusal>> {
  try {
    undo.add({
      working: replacements.map((each) => ({
        ...each,
        mode: each.mode || !each.after ? modeOf(repo.root, each.path) : undefined,
      })),
    });
  } catch (error) {
    return new Map(replacements.map(({ path }) => [path, asUserError(error)]));
  }
  const refusals = new Map<string, Refusal>();
  const replace = async ({ path, before, after, mode }: FileReplacement): Promise<void> => {
    try {
      const change = { path, before: before?.read(), after: after?.read(), mode };
      if (!(await swapFile(repo.root, repo.privateDirectory("new"), change)))
        refusals.set(path, "edited");
    } catch (error) {
      refusals.set(path, asUserError(error));
    }
  };
  const limit = pLimit(WRITES_AT_ONCE);
  // Removals come first, as a new file may take the place of a directory, or the reverse.
  for (const each of replacements.filter(({ after }) => !after)) await replace(each);
  await Promise.all(replacements.filter(({ after }) => after).map((each) => limit(replace, each)));
  return refusals;
}
