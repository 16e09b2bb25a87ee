import path from "node:path";
import { shippedFile } from "../system/build.ts";
import { portablePath } from "../system/paths.ts";
import type { ToolContext } from "../tool/tool.ts";
import type { WorkerSpec } from "../workers/start.ts";
import { environmentFor, type StartDirectory } from "./environment.ts";
import { pnpOptions, pnpProject } from "./node-packages.ts";

/** How to start one of our scripts as a Node process that loads a project's packages. */
export function nodeWorker(
  context: ToolContext,
  script: string,
  start: StartDirectory,
  more: NodeJS.ProcessEnv = {},
): WorkerSpec {
  const { top } = start.directory;
  const cwd = path.resolve(top, portablePath(start.cwd));
  const env: NodeJS.ProcessEnv = { ...environmentFor(context, start), ...more, PWD: cwd };
  const pnp = pnpProject(context.repo.root, start.cwd);
  if (pnp !== undefined) env.NODE_OPTIONS = pnpOptions(`${top}/${pnp}`, env);
  return { node: { command: [process.execPath, shippedFile(script)], cwd, env } };
}
