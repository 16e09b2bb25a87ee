/** A team may run `prettier --check .`, so the config that `init` writes has to pass that. */
import type { Invocation } from "../invocation.ts";
import { openStep } from "../project/steps.ts";
import { readProject } from "../project/project.ts";
import { asUserError, UserError } from "../system/errors.ts";
import type { Batch } from "../tool/tool.ts";

/** The text as the project's prettier would have it. If there is none, or it fails, the text as it is. */
export async function inHouseStyle(
  invocation: Invocation,
  path: string,
  text: string,
): Promise<string> {
  try {
    const project = await readProject(invocation);
    const configured = project.tools.find(({ tool }) => tool.name === "prettier");
    if (configured?.state !== "on") return text;

    const step = await openStep(project, configured);
    const files = [{ path, content: project.scratch.store(Buffer.from(text)), attributes: {} }];
    const batch: Batch = {
      files,
      states: new Map(),
      tree: project.index.tree,
      bases: [],
      handling: step,
      replay: () => undefined,
      inDirectory: () => Promise.reject(new UserError("prettier needs a directory", "")),
    };
    return (await step.formatter?.format(batch))?.tidied.get(path)?.read().toString() ?? text;
  } catch (error) {
    asUserError(error); // Rethrows a bug. The trial has reported a prettier that does not work.
    return text;
  }
}
