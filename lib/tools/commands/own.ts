import type { OwnKind } from "../../config/options.ts";
import type { Tool } from "../tool.ts";
import { commandSteps } from "./steps.ts";

/** A tool that the config defines. */
export function ownTool(name: string, kind: OwnKind): Tool {
  return {
    name,
    summary: `a ${kind} command of this project`,
    open(context) {
      const [program = "", ...args] = context.options[kind] ?? [];
      const steps = commandSteps(context, { program: [program], [kind]: args });
      // Nothing is known of the program, so it is not asked for a version: `--version` might do anything.
      return { ...steps, version: undefined };
    },
  };
}
