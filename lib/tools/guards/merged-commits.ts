import { branches, currentBranch, revList } from "../../git/history.ts";
import { plural } from "../../system/text.ts";
import type { Tool } from "../../tool/tool.ts";
import { branchOptions, branchTest, eventOf } from "./guard.ts";

export const mergedCommits: Tool = {
  name: "merged-commits",
  aliases: ["MergedCommits"],
  summary: "refuses to rebase commits that are already in certain branches",
  options: branchOptions,
  defaults: { hook: "pre-rebase" },
  open: (context) => ({
    async check() {
      const { repo } = context;
      const [upstream = "--root", named] = eventOf(context, "pre-rebase").args;
      const rebased = named || ((await currentBranch(repo)) ?? "HEAD");
      const range = [rebased, ...(upstream === "--root" ? [] : [`^${upstream}`])];
      const { length } = await revList(repo, range);
      const isShared = branchTest(context);
      for (const { ref, name, label } of await branches(repo)) {
        // Commits that only the rebased branch has are the user's own, even if that branch is main.
        if (!isShared(name) || [rebased, `refs/heads/${rebased}`].includes(ref)) continue;
        const merged = length - (await revList(repo, [...range, `^${ref}`])).length;
        if (merged === 0) continue;
        const message = `this would rewrite ${plural(merged, "commit")} that ${label} already has`;
        return [
          {
            severity: "error",
            message,
            next: `Rebase onto ${label}, or go ahead with NO_TIDYHOOK=1.`,
          },
        ];
      }
      return [];
    },
  }),
};
