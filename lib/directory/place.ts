/** Where a tool runs: the snapshot, a partial copy, or the working tree. */
import type { Entry } from "../git/tree.ts";
import type { Edit, FileState } from "../tool/edit.ts";
import type { DirectoryRequest, Handling, Work } from "../tool/tool.ts";

export interface Place {
  /** Runs `work` in the place. If the place is a copy, the edits are taken back afterwards. */
  run<T>(call: Call, work: Work<T>): Promise<CallEnd<T>>;
}

export interface Call<Request = DirectoryRequest> {
  step: Handling & { name: string };
  request: Request;
  /** All files of the run, as the tool is to find them. */
  states: ReadonlyMap<string, FileState>;
  /** The entries that commands have added, changed or removed. */
  newEntries: ReadonlyMap<string, Entry | undefined>;
  /** `states` are for this call alone, so the files get their earlier states back after it. */
  isTemporary?: boolean;
  /**
   * Which of the paths that a tool has staged in the real index stay staged, either whole or only in their
   * mode.
   */
  staysStaged(edits: readonly Edit[]): ReadonlyMap<string, "all" | "mode">;
}

/** A call that has failed may have made edits too. */
export interface CallEnd<T> {
  result: PromiseSettledResult<T>;
  edits: Edit[];
  /** Only the snapshot sets this. */
  hasIgnoredOutput?: () => Promise<boolean>;
}

export async function resultOf<T>(work: () => Promise<T>): Promise<PromiseSettledResult<T>> {
  try {
    return { status: "fulfilled", value: await work() };
  } catch (reason) {
    return { status: "rejected", reason };
  }
}

/** What each file of a call is given for, by path. */
export function givenFiles({ request: { access, files } }: Call): Map<string, Edit["givenTo"]> {
  return new Map(access === "none" ? [] : files.map(({ path }) => [path, access]));
}
