/**
 * Continues as `git rebase --continue` and similar commands do, but loses no commit and no line of a message.
 */
import fs from "node:fs";
import { UserError } from "../system/errors.ts";
import { present } from "../system/invariant.ts";
import { shellQuote } from "../system/text.ts";
import { readStatus } from "./changes.ts";
import { resolveCommit } from "./history.ts";
import { type Operation, operationIn, readRecord, stateRefs } from "./operation.ts";
import type { Repository } from "./repository.ts";
import { type GitOptions, runGit } from "./run.ts";

interface Continued {
  hasPassed: boolean;
  output: string;
}

/** `hadConflicts` says that git stopped on conflicts, and not because it could not apply a commit. */
export async function continueOperation(
  repo: Repository,
  operation: Operation,
  hadConflicts: boolean,
): Promise<Continued> {
  const has = (file: string): boolean => fs.existsSync(`${repo.gitDir}/${file}`);
  const { stagedPaths, unstagedPaths } = await readStatus(repo);
  const { CHERRY_PICK_HEAD, REVERT_HEAD } = await stateRefs(repo);
  const isPicking = !!(CHERRY_PICK_HEAD ?? REVERT_HEAD);
  const isSeries = operation === "cherry-pick" || operation === "revert";
  if (
    isSeries &&
    !isPicking &&
    stagedPaths.size === 0 &&
    readRecord(repo, "sequencer/abort-safety").trim() === repo.head
  ) {
    const id = present(readRecord(repo, "sequencer/todo").split(/\s/)[1], "the next commit");
    throw new UserError(
      `git stopped without applying ${id}, and going on could leave it out`,
      `If you still need it, run \`git ${operation} ${id}\`. Then run \`git ${operation} --continue\`.`,
    );
  }

  const picked =
    operation === "cherry-pick" && isPicking
      ? "CHERRY_PICK_HEAD"
      : has("rebase-merge/message") && !has("rebase-merge/amend")
        ? "REBASE_HEAD"
        : undefined;
  if (picked && stagedPaths.size > 0) {
    const committed = await commitWithComments(repo, picked);
    if (committed && !(committed.hasPassed && (await operationIn(repo)))) return committed;
  }

  // The message of `git merge -m` can have lines that look like comments. Git's own comments follow it.
  const proposed = operation === "merge" ? readRecord(repo, "MERGE_MSG") : "";
  const [, message, comment] = /^(.*?\n)\n(\S+) (?:-+ >8 -+|Conflicts:)\n/s.exec(proposed) ?? [];
  if (message && `\n${message}`.includes(`\n${comment ?? ""}`))
    return run(repo, ["commit", "--cleanup=whitespace", "--file=-"], {
      input: Buffer.from(message, "latin1"),
    });

  // A rebase drops a commit that has become empty. A cherry-pick, a revert or `am` would stop and ask.
  // Skipping discards unstaged edits.
  const asks = isSeries ? isPicking : has("rebase-apply") && hadConflicts;
  const isEmpty = asks && stagedPaths.size + unstagedPaths.size === 0;
  // With "auto", a series opens no editor. Git would choose a comment character other than the one in its own
  // list of conflicts, and so would keep the list in the message.
  const isAuto = (await repo.config()).get("core.commentchar") === "auto";
  const settings = isAuto && isSeries ? ["-c", "core.commentChar=#"] : [];
  return run(repo, [...settings, operation, isEmpty ? "--skip" : "--continue"]);
}

/**
 * After a conflict, git takes a line such as "#12 is fixed" for a comment. Does nothing if the message has no
 * such line.
 */
async function commitWithComments(
  repo: Repository,
  picked: string,
): Promise<Continued | undefined> {
  if (!(await resolveCommit(repo, picked))) return undefined;
  const show = (format: string): Promise<Buffer> =>
    repo.git([
      "log",
      "-1",
      "--no-show-signature",
      "--date=raw",
      `--format=format:${format}`,
      picked,
      "--",
    ]);
  const strip = async (text: string, ...flags: string[]): Promise<string> =>
    (await repo.git(["stripspace", ...flags], { input: Buffer.from(text, "latin1") })).toString(
      "latin1",
    );
  const original = (await show("%B")).toString("latin1");
  if ((await strip(original)) === (await strip(original, "--strip-comments"))) return undefined;

  // What -x and --signoff add stands between the message and git's own comments.
  const proposed = readRecord(repo, "MERGE_MSG");
  const rest = proposed.startsWith(original) ? proposed.slice(original.length) : "";
  const added = (await strip(`.\n${rest}`, "--strip-comments")).slice(2);
  const [name, email, date = ""] = (await show("%an%n%ae%n%ad")).toString().split("\n");
  const signing = readRecord(
    repo,
    picked === "REBASE_HEAD" ? "rebase-merge/gpg_sign_opt" : "sequencer/opts",
  );
  const key = /^(?:-S|\s*gpg-sign = ?)(.*)/m.exec(signing)?.[1];
  const flags = [
    ...(picked === "REBASE_HEAD" ? ["--no-verify"] : []),
    ...(key === undefined ? [] : [`-S${key}`]),
  ];
  return run(repo, ["commit", "--cleanup=verbatim", "--file=-", ...flags], {
    env: { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: `@${date}` },
    input: Buffer.from(original + added, "latin1"),
  });
}

/**
 * An editor command that stands in for the user. By default git removes its own comments afterwards. With
 * `commit.cleanup` or an "auto" comment character, git may leave the comments. The editor then removes each
 * comment line that is in no message of the rebase.
 */
async function editorFor(repo: Repository): Promise<string> {
  const config = await repo.config();
  const setting = config.get("core.commentstring") ?? config.get("core.commentchar") ?? "#";
  if (setting !== "auto" && /^(default|strip)$/.test(config.get("commit.cleanup") ?? "default"))
    return "true";
  const [onto, head] = ["onto", "orig-head"].map((name) =>
    readRecord(repo, `rebase-merge/${name}`).trim(),
  );
  const messages = onto && head ? `git log --no-show-signature --format=%B ${onto}..${head}` : ":";
  const comment = shellQuote(setting === "auto" ? "#" : setting);
  const filter = `NR == FNR { own[$0]; next } index($0, c) != 1 || $0 in own { print; next } /-- >8 --/ { exit }`;
  const edited = `{ echo; ${messages}; } | LC_ALL=C awk -v c=${comment} '${filter}' - "$1" | git stripspace`;
  return `f() { m=$(${edited}) && printf '%s\\n' "$m" >"$1"; }; f`;
}

async function run(
  repo: Repository,
  args: string[],
  { env, input }: GitOptions = {},
): Promise<Continued> {
  const { code, stdout, stderr } = await runGit(args, {
    cwd: repo.root,
    env: { ...repo.inPlaceEnvironment(), GIT_EDITOR: await editorFor(repo), ...env },
    input,
    accept: () => true,
  });
  return {
    hasPassed: code === 0,
    output: `${stdout.toString()}\n${stderr}`.replace(/.*\r/g, "").replaceAll("\x1b[K", "").trim(),
  };
}
