/**
 * The results of calls, in the worktree's git directory. Each result is a file, named by a hash of all that
 * the result depends on. A result that cannot be used is made anew.
 */
import fs from "node:fs";
import type { Repository } from "../git/repository.ts";
import { build } from "../system/build.ts";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { namesInDirectory, readText } from "../system/optional-files.ts";
import { privatePath } from "../system/records.ts";
import { removeAll, type Scratch, Stored } from "../system/scratch.ts";
import { writeAtomically } from "../system/working-file.ts";
import type { Edit } from "../tool/edit.ts";
import type { Finding } from "../tool/finding.ts";
import type { ProjectInputs } from "./inputs.ts";

/** Not every input can be watched, so no result is trusted for long. */
export const MAX_AGE_MS = 10 * 60_000;
const MAX_BYTES = 32 * 2 ** 20;
const RESULT_NAME = /^[\da-f]{64}$/;

/** What one call of a tool gave. */
export interface CallRecord {
  began: number;
  ended: number;
  findings: Finding[];
  tidied: [path: string, text: Stored][];
  unfinished: [path: string, text: Stored][];
  edits: Edit[];
  /** The call has left ignored files in the snapshot, which a later call may need. */
  hasIgnoredOutput: boolean;
}

/** What the last run has begun with, in the background or in a commit. */
export interface RunRecord {
  pid: number;
  began: number;
  indexHash: string;
  inputs: ProjectInputs;
}

export class ResultStore {
  private readonly directory: string;

  constructor(
    private readonly repo: Repository,
    private readonly scratch: Scratch,
  ) {
    this.directory = privatePath(repo.gitDir, "ahead");
  }

  result(key: string): CallRecord | undefined {
    const record = this.read(key) as CallRecord | undefined;
    return record && isYoung(record.began) ? record : undefined;
  }

  keep(key: string, record: CallRecord): void {
    this.write(key, record);
  }

  /**
   * A failure may come from the missing terminal or the low priority. So once a commit has shown a failure,
   * commits make that call themselves.
   */
  noteFailure(key: string): void {
    this.remove(key);
    this.write(digest("failed", key), {});
  }

  hasFailedInCommit(key: string): boolean {
    return this.read(digest("failed", key)) !== undefined;
  }

  private remove(name: string): void {
    removeAll(`${this.directory}/${name}`);
  }

  lastRun(): RunRecord | undefined {
    return this.read("run") as RunRecord | undefined;
  }

  /** Also removes the results that are too old. */
  beginRun(run: RunRecord): void {
    for (const name of namesInDirectory(this.directory).filter((each) => RESULT_NAME.test(each)))
      if (!isYoung(attempt(() => fs.statSync(`${this.directory}/${name}`).mtimeMs) ?? 0))
        this.remove(name);
    this.remove("started");
    this.write("run", run);
  }

  /** Tells a commit which calls the run in the background is making. `use` names a tool and its role. */
  noteStart(use: string, key: string): void {
    attempt(() =>
      fs.appendFileSync(`${this.directory}/started`, `${digest(use)} ${key}\n`, { mode: 0o600 }),
    );
  }

  startedKeys(use: string): string[] {
    const lines = (readText(`${this.directory}/started`) ?? "").split("\n");
    return lines.flatMap((line) =>
      line.startsWith(digest(use)) ? line.slice(line.indexOf(" ") + 1) : [],
    );
  }

  /** The first line is a checksum, which proves that this build wrote the rest. */
  read(name: string): unknown {
    const text = readText(`${this.directory}/${name}`);
    const json = text?.slice(text.indexOf("\n") + 1) ?? "";
    if (!text?.startsWith(`${digest(build.id, name, json)}\n`)) return undefined;
    if (!json.includes('"base64"')) return JSON.parse(json);
    return JSON.parse(json, (_, value: unknown) =>
      value instanceof Object && "base64" in value
        ? this.scratch.store(Buffer.from(String(value.base64), "base64"))
        : value,
    );
  }

  /** Never fails: with a full disk, the tool simply runs again. */
  write(name: string, record: object): void {
    const json = JSON.stringify(record, (_, value: unknown) =>
      value instanceof Stored ? { base64: value.read().toString("base64") } : value,
    );
    if (json.length > MAX_BYTES) return;
    attempt(() => {
      this.repo.privateDirectory("ahead");
      writeAtomically(
        `${this.directory}/${name}`,
        `${digest(build.id, name, json)}\n${json}`,
        0o600,
      );
    });
  }
}

export function isYoung(time: number): boolean {
  const age = Date.now() - time;
  return age > -1000 && age < MAX_AGE_MS;
}
