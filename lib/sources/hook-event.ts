/** What git passes to each hook, and which files the hook is therefore about. */
import { isNullId, parentsOf, pushedRefs, resolveCommit } from "../git/history.ts";
import { NO_CHANGE, type Source } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import type { HookEvent } from "../tool/tool.ts";
import { changeOfCommit, commitSource } from "./commit.ts";
import { pushedSources } from "./pushed.ts";
import { indexSource, stagedChange } from "./index-source.ts";

/** From one commit to another. With no `from`, all of `to` is new. */
type CommitPair = [from: string | undefined, to: string | undefined];

/** A push of several branches has several sources, each with the names of its refs. */
export async function sourcesOf(
  project: Project,
  event: HookEvent,
): Promise<(Source & { refs?: string[] })[]> {
  const { repo, index } = project;
  const nothing = indexSource(project, NO_CHANGE);
  if (event.hook === "pre-push") {
    const sources = await pushedSources(project, event);
    return sources.length > 0
      ? sources
      : [{ ...nothing, refs: pushedRefs(event.stdin).map(({ ref }) => ref) }];
  }
  const range = await rangeOf(project, event);
  // A merge runs the tests also for the files that the merge only brings in.
  const triggers = event.hook === "pre-merge-commit" ? index.sinceHead : index.changes;
  if (!range) return [indexSource(project, { ...stagedChange(index), triggers })];
  const [from, to] = range;
  if (!to) return [nothing];
  return [await commitSource(project, to, await changeOfCommit(repo, to, from ? [from] : []))];
}

/** Undefined for the hooks that are about what is staged. */
async function rangeOf(
  { repo }: Project,
  { hook, args, stdin }: HookEvent,
): Promise<CommitPair | undefined> {
  const commit = async (name = ""): Promise<string | undefined> =>
    isNullId(name) ? undefined : resolveCommit(repo, name);
  switch (hook) {
    case "pre-commit":
    case "pre-merge-commit":
    case "prepare-commit-msg":
    case "commit-msg":
    case "pre-applypatch":
      return undefined;
    case "post-commit":
    case "post-applypatch":
      return [repo.head && (await parentsOf(repo, repo.head))[0], repo.head];
    case "post-checkout":
      return [await commit(args[0]), await commit(args[1])];
    case "post-merge":
      // A squash merge leaves its result staged.
      return args[0] === "1" ? undefined : [await commit("ORIG_HEAD"), repo.head];
    case "post-rewrite": {
      // Each line is "OLD NEW", and the last is the old tip.
      const oldTip = stdin.toString().trimEnd().split("\n").at(-1)?.split(" ")[0];
      return [await commit(oldTip), repo.head];
    }
    default:
      return [undefined, undefined];
  }
}
