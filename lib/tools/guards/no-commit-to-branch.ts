import { currentBranch } from "../../git/history.ts";
import type { Tool } from "../../tool/tool.ts";
import { branchOptions, branchTest } from "./guard.ts";

export const noCommitToBranch: Tool = {
  name: "no-commit-to-branch",
  aliases: ["ForbiddenBranches"],
  summary: "refuses a commit on certain branches",
  options: branchOptions,
  defaults: { hook: "pre-commit" },
  open: (context) => ({
    async check() {
      // `check` makes no commit, and CI runs it on these very branches.
      const branch = context.event && (await currentBranch(context.repo));
      if (!branch || !branchTest(context)(branch)) return [];
      return [
        {
          severity: "error",
          message: `${branch} takes no direct commits`,
          next: "Make a branch with `git switch -c NAME`, and commit there.",
        },
      ];
    },
  }),
};
