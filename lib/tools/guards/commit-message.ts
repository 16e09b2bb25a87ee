/** The message of a commit in the making, as git will record it. */
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import type { Repository } from "../../git/repository.ts";
import { UserError } from "../../system/errors.ts";
import type { HookEvent } from "../../tool/tool.ts";

export interface CommitMessage {
  file: string;
  /** Without comments, trailing white space, or blank lines around them. */
  lines: string[];
  /** The index of the subject among the file's lines; -1 if there is none. */
  subjectAt: number;
  /** Git wrote the subject: it is a merge, a revert, or for `rebase --autosquash`. */
  isGenerated: boolean;
}

export async function readMessage(
  repo: Repository,
  { hook, args: [name] }: HookEvent,
): Promise<CommitMessage> {
  if (!name)
    throw new UserError("no message file was given", `Run \`tidyhook hook ${hook} "$1"\`.`);
  const file = path.resolve(repo.root, name);
  const bytes = fs.readFileSync(file);
  const all = bytes
    .toString(isUtf8(bytes) ? "utf8" : "latin1")
    .replace(/^\ufeff/, "")
    .split("\n")
    .map((line) => line.trimEnd());
  const kept = await withoutComments(repo, all);
  const lines = kept.some(Boolean)
    ? kept.slice(kept.findIndex(Boolean), kept.findLastIndex(Boolean) + 1)
    : [];
  const isGenerated =
    repo.mergeHeads().length > 0 ||
    /^((fixup|squash|amend)! |(Revert|Reapply) "|Merge (branch|remote-tracking|tag|commit|pull request))/.test(
      lines[0] ?? "",
    );
  return { file, lines, subjectAt: lines[0] ? all.indexOf(lines[0]) : -1, isGenerated };
}

/** Two names for one setting, so the last one set holds. Git knows `commentString` from 2.45. */
async function commentSetting(repo: Repository): Promise<string> {
  const given = (await repo.configEntries()).filter(([key]) =>
    /^core\.comment(char|string)$/.test(key),
  );
  const knowsBoth = given.at(-1)?.[0] === "core.commentstring" && (await repo.isGitAtLeast(2, 45));
  return given.findLast(([key]) => knowsBoth || key === "core.commentchar")?.[1] ?? "#";
}

async function withoutComments(repo: Repository, all: string[]): Promise<string[]> {
  const [config, setting] = [await repo.config(), await commentSetting(repo)];
  const scissors = all.findIndex((line) => /^\S+ -{24} >8 -{24}$/.test(line));
  const lines = scissors < 0 ? all : all.slice(0, scissors);
  const cleanup = config.get("commit.cleanup") ?? "default";
  if (!/^(default|strip)$/.test(cleanup)) return lines;

  // With "auto", git picks a character that starts no line of the message, and ends with a comment.
  const auto = /^[#;@!$%^&|:](?=\s|$)/.exec(all[scissors] ?? lines.findLast(Boolean) ?? "")?.[0];
  const mark = setting === "auto" ? auto : setting;
  if (!mark) return lines;
  if (cleanup === "strip" || repo.env.GIT_EDITOR !== ":")
    return lines.filter((line) => !line.startsWith(mark));
  // With no editor git keeps comments, such as "#12 is fixed", unless a flag that we cannot see
  // says not to.
  const kept = lines.filter((line) => !`${line} `.replace("\t", " ").startsWith(`${mark} `));
  return kept.some(Boolean) ? kept : lines;
}
