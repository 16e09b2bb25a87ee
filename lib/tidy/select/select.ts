/** Step 1: opens the tools that are on for this hook. */
import type { HookName } from "../../config/hook-names.ts";
import type { ConfiguredTool } from "../../project/resolve-tools.ts";
import type { OpenTool, ToolRunner } from "../../project/tool-runner.ts";
import { asUserError } from "../../system/errors.ts";
import { broken, type ToolFinding } from "../../tools/finding.ts";

export interface SelectedTools {
  tools: OpenTool[];
  /** One for each tool whose settings are wrong. */
  failures: ToolFinding[];
}

export async function selectTools(
  runner: ToolRunner,
  configured: readonly ConfiguredTool[],
  hook: HookName,
): Promise<SelectedTools> {
  const failures: ToolFinding[] = [];
  const opening = configured
    .filter(({ state, options }) => state === "on" && options.hook.includes(hook))
    .map((each) =>
      runner.open(each).catch((error: unknown) => {
        failures.push({ ...broken(asUserError(error)), tool: each.tool.name });
        return undefined;
      }),
    );
  return { tools: (await Promise.all(opening)).filter((tool) => tool !== undefined), failures };
}
