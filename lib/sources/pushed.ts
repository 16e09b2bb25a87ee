/** What a push brings to the remote: one source for each distinct tree. */
import { changesSince } from "../git/changes.ts";
import { basesOf, branches, isNullId, pushedRefs, resolveCommit } from "../git/history.ts";
import { shortName } from "../git/refs.ts";
import type { Source } from "../pipeline/source.ts";
import type { Project } from "../project/project.ts";
import type { HookEvent } from "../tool/tool.ts";
import { commitSource } from "./commit.ts";

export async function pushedSources(
  project: Project,
  { args: [remote = ""], stdin }: HookEvent,
): Promise<(Source & { refs: string[] })[]> {
  const { repo } = project;
  const tracking = (await branches(repo)).filter(({ ref }) => ref.startsWith("refs/remotes/"));
  const ofRemote = tracking.filter(({ label }) => label.startsWith(`${remote}/`));
  const byTree = new Map<string, Source & { refs: string[] }>();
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
    // Of a URL, or a remote that was never fetched, nothing is known.
    const known =
      ofRemote.length > 0
        ? [`--remotes=${remote}`, ...upstream.map((branch) => branch.ref)]
        : present
          ? []
          : ["--remotes"];
    const source = await commitSource(
      project,
      commit,
      await basesOf(repo, commit, [...known, ...(present ? [present] : [])]),
    );
    // Tests are due also for the files that a merge only brings in.
    const triggers = present ? await changesSince(repo, present, source.side) : source.changes;

    const tree = (await repo.git(["rev-parse", `${commit}^{tree}`])).toString();
    const same = byTree.get(tree);
    const changes = [
      ...new Map(
        [...(same?.changes ?? []), ...source.changes].map((change) => [change.path, change]),
      ).values(),
    ];
    byTree.set(tree, {
      ...(same && same.changes.length > source.changes.length ? same : source),
      changes,
      allChanges: changes,
      triggers: [...(same?.triggers ?? []), ...triggers],
      refs: [...(same?.refs ?? []), ref],
    });
  }
  return [...byTree.values()];
}
