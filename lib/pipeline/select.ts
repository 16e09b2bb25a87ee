/** Step 1: opens the tools that are on for this hook. */
import { runsInPlace } from "../directory/working-tree.ts";
import { type OpenTool, ToolRunner } from "../project/open-tools.ts";
import type { Project } from "../project/project.ts";
import { asUserError } from "../system/errors.ts";
import { broken, type ToolFinding } from "../tool/finding.ts";
import type { HookEvent } from "../tool/tool.ts";
import type { Workers } from "../workers/workers.ts";
import type { Reader } from "./read.ts";

/** The open tools of one run, and what they need. */
export interface Run {
  reader: Reader;
  tools: readonly OpenTool[];
  warn: (finding: ToolFinding) => void;
  /** What has come up so far about the tools and their settings, as opposed to the files. */
  problems: () => ToolFinding[];
  workers: Pick<Workers, "loadWait">;
}

export async function selectTools(project: Project, event: HookEvent | undefined): Promise<Run> {
  const runner = new ToolRunner(project, event);
  const opening = project.tools
    .filter(
      ({ state, options }) => state === "on" && options.hook.includes(event?.hook ?? "pre-commit"),
    )
    .map((each) =>
      runner.open(each).catch((error: unknown) => {
        runner.warn({ ...broken(asUserError(error)), tool: each.tool.name });
        return undefined;
      }),
    );
  const tools = (await Promise.all(opening)).filter((tool) => tool !== undefined);
  return {
    reader: {
      repo: project.repo,
      scratch: runner.scratch,
      maxFileSize: project.settings.maxFileSize,
    },
    // In-place fixers come first for every file, also for one that they get in the snapshot.
    tools: tools.toSorted((a, b) => Number(runsInPlace(b)) - Number(runsInPlace(a))),
    warn: runner.warn,
    workers: runner.workers,
    problems: () => [...runner.warnings.values()],
  };
}
