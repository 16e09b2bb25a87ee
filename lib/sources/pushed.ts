/** What a push brings to the remote: one source for each distinct tree. */
import { changesSince } from "../git/changes.ts";
import { basesOf, branches, isNullId, pushedRefs, resolveCommit } from "../git/history.ts";
import { shortName } from "../git/refs.ts";
import type { ChangeSet, Source } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import type { HookEvent } from "../tool/tool.ts";
import { changeOfCommit, commitSource } from "./commit.ts";

export async function pushedSources(
  project: Project,
  { args: [remote = ""], stdin }: HookEvent,
): Promise<(Source & { refs: string[] })[]> {
  const { repo } = project;
  const tracking = (await branches(repo)).filter(({ ref }) => ref.startsWith("refs/remotes/"));
  const ofRemote = tracking.filter(({ label }) => label.startsWith(`${remote}/`));
  const byTree = new Map<string, { commit: string; change: ChangeSet; refs: string[] }>();
  for (const { ref, local, remote: old } of pushedRefs(stdin)) {
    const [commit, present] = await Promise.all(
      [local, old].map(async (id) => (isNullId(id) ? undefined : resolveCommit(repo, id))),
    );
    if (!commit) continue;
    const name = shortName(ref);
    // The branch of a fork is rebased on another remote's main, which is other people's work too.
    const upstream = tracking.filter(
      (branch) => /^(HEAD|main|master)$/.test(branch.name) && !/^(main|master)$/.test(name),
    );
    // Nothing is known about the commits of a URL, or of a remote that was never fetched.
    const known =
      ofRemote.length > 0
        ? [`--remotes=${remote}`, ...upstream.map((branch) => branch.ref)]
        : present
          ? []
          : ["--remotes"];
    const change = await changeOfCommit(
      repo,
      commit,
      await basesOf(repo, commit, [...known, ...(present ? [present] : [])]),
    );
    // The tests run also for the files that a merge only brings in.
    const triggers = present ? await changesSince(repo, present, { commit }) : change.files;

    const tree = (await repo.git(["rev-parse", `${commit}^{tree}`])).toString();
    const same = byTree.get(tree);
    const all = [...(same?.change.files ?? []), ...change.files];
    const larger =
      same && same.change.files.length > change.files.length ? same : { commit, change };
    byTree.set(tree, {
      commit: larger.commit,
      change: {
        ...larger.change,
        files: [...new Map(all.map((file) => [file.path, file])).values()],
        triggers: [...(same?.change.triggers ?? []), ...triggers],
      },
      refs: [...(same?.refs ?? []), ref],
    });
  }
  return Promise.all(
    Array.from(byTree.values(), async ({ commit, change, refs }) => ({
      ...(await commitSource(project, commit, change)),
      refs,
    })),
  );
}
