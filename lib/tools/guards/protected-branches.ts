import { isAncestor, isNullId, pushedRefs } from "../../git/history.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { branchOptions, branchTest, eventOf } from "./guard.ts";

export const protectedBranches: Tool = {
  name: "protected-branches",
  aliases: ["ProtectedBranches"],
  summary: "refuses to delete or force-push certain branches",
  options: branchOptions,
  defaults: { hook: "pre-push" },
  open: (context) => ({
    async check() {
      const isProtected = branchTest(context);
      const findings: Finding[] = [];
      for (const { ref, local, remote } of pushedRefs(eventOf(context, "pre-push").stdin)) {
        const [, name] = /^refs\/heads\/(.+)/.exec(ref) ?? [];
        if (!name || !isProtected(name) || isNullId(remote)) continue;
        if (isNullId(local))
          findings.push({
            severity: "error",
            message: `${name} is protected, and must not be deleted`,
          });
        else if (!(await isAncestor(context.repo, remote, local))) {
          const message = `${name} is protected, and this push would drop commits from it`;
          findings.push({
            severity: "error",
            message,
            next: "Pull first, or push to another branch.",
          });
        }
      }
      return findings;
    },
  }),
};
