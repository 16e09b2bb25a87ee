import fs from "node:fs";
import path from "node:path";
import type { OwnKind } from "../config/options.ts";
import { commandTool } from "../exec/commands/command-tool.ts";
import { environmentFor } from "../exec/environment.ts";
import { toolFailure } from "../exec/failures.ts";
import { pnpProject } from "../exec/node-packages.ts";
import { attempt } from "../system/errors.ts";
import type { Tool, ToolContext } from "../tool/tool.ts";

/** A tool that the config defines. */
export function ownTool(name: string, kind: OwnKind): Tool {
  return {
    name,
    summary: `a ${kind} command of this project`,
    kind: kind === "format" ? "formatter" : "fixer",
    open(context) {
      const [program = "", ...args] = context.options[kind] ?? [];
      const tree = context.options.tree !== false;
      const action = {
        format: { format: args },
        fix: { fix: args, tree },
        lint: { lint: args, tree },
        run: { run: args },
      }[kind];
      const tool = commandTool(context, {
        program: [program],
        isForPeople: kind !== "format",
        ...action,
      });
      // Nothing is known of the program, so it is not asked for a version: `--version` might do
      // anything.
      const version = (): Promise<string> => {
        assertRunnable(context, program);
        return Promise.resolve("");
      };
      return { ...tool, version };
    },
  };
}

function assertRunnable(context: ToolContext, program: string): void {
  const { repo, staged, options } = context;
  const places = program.includes("/")
    ? [options.cwd, ""]
    : (environmentFor(context).PATH ?? "").split(path.delimiter);
  const modes = places.flatMap(
    (place) => attempt(() => fs.statSync(path.resolve(repo.root, place, program)).mode) ?? [],
  );
  const entry = program.includes("/")
    ? staged.entries.get(path.join(options.cwd, program))
    : undefined;
  if (entry ? entry.mode !== "100644" : modes.some((mode) => mode & 0o111)) return;
  if (pnpProject(repo.root, options.cwd) !== undefined && !program.includes("/")) return;
  const code = entry || modes.length > 0 ? "EACCES" : "ENOENT";
  throw toolFailure(context, program, { kind: "not-started", code });
}
