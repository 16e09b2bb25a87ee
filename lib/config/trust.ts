/**
 * A pull or a checkout can change the config. What the config would make a hook run has to match an approval,
 * kept in the git directory, where no commit can reach.
 */
import fs from "node:fs";
import * as v from "valibot";
import type { Repository } from "../git/repository.ts";
import { UserError } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { readJson } from "../system/json.ts";
import { readText } from "../system/optional-files.ts";
import { makeRecordsDirectory } from "../system/records.ts";
import { writeAtomically } from "../system/working-file.ts";

/** What the config makes one tool run, in words that are both shown and hashed. */
export interface TrustedCommand {
  tool: string;
  lines: string[];
}

const storeSchema = v.object({
  version: v.literal(1),
  /** Oldest first. */
  approved: v.array(v.object({ tool: v.string(), hash: v.string(), lines: v.array(v.string()) })),
});
type Store = v.InferOutput<typeof storeSchema>;

const storeFile = (repo: Repository): string => `${repo.commonDir}/tidyhook/trust.json`;
const hashOf = ({ tool, lines }: TrustedCommand): string => digest(tool, ...lines);

/** A damaged store approves nothing. */
function readApprovals(repo: Repository): Store["approved"] {
  const text = readText(storeFile(repo));
  const store = readJson(text, v.looseObject({ version: v.number() }));
  if (store && store.version > 1) {
    throw new UserError(
      `${storeFile(repo)} is from a later tidyhook`,
      "Upgrade tidyhook, or remove that file.",
    );
  }
  return v.is(storeSchema, store) ? store.approved : [];
}

/** Each command that has no approval, as a diff against the command last approved for that tool. */
export async function unapproved(
  repo: Repository,
  commands: readonly TrustedCommand[],
): Promise<TrustedCommand[]> {
  if (commands.length === 0 || (await repo.flag("tidyhook.verify")) === false) return [];
  const approvals = readApprovals(repo);
  return commands
    .filter((command) => !approvals.some(({ hash }) => hash === hashOf(command)))
    .map(({ tool, lines }) => {
      const old = approvals.findLast((approval) => approval.tool === tool)?.lines ?? [];
      const gone = old.filter((line) => !lines.includes(line)).map((line) => `- ${line}`);
      return {
        tool,
        lines: [...gone, ...lines.map((line) => `${old.includes(line) ? " " : "+"} ${line}`)],
      };
    });
}

export function approve(repo: Repository, commands: readonly TrustedCommand[]): void {
  if (commands.length === 0) return;
  const added = commands.map((command) => ({ ...command, hash: hashOf(command) }));
  const earlier = readApprovals(repo).filter(
    ({ hash }) => !added.some((approval) => approval.hash === hash),
  );
  const store: Store = { version: 1, approved: [...earlier, ...added] };
  makeRecordsDirectory(repo.commonDir);
  writeAtomically(storeFile(repo), `${JSON.stringify(store, null, 2)}\n`, 0o600);
  // Approvals are shared as the hooks are: by all who may write to the git directory.
  if (fs.statSync(repo.commonDir).mode & 0o020) fs.chmodSync(storeFile(repo), 0o660);
}

export function describeCommands(commands: readonly TrustedCommand[]): string[] {
  return commands.flatMap(({ tool, lines }) => [tool, ...lines.map((line) => `  ${line}`)]);
}
