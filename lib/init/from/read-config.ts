/** Reads another tool's config, which may be a script. */
import fs from "node:fs";
import * as v from "valibot";
import { MAX_OUTPUT } from "../../exec/environment.ts";
import { pnpOptions, pnpProject } from "../../exec/node-packages.ts";
import type { Invocation } from "../../invocation.ts";
import { shippedFile } from "../../system/build.ts";
import { readJson } from "../../system/json.ts";
import { readText } from "../../system/optional-files.ts";
import { directoryOf } from "../../system/paths.ts";
import { runProcess } from "../../system/process.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import type { StagedProgram } from "../task.ts";

const LIMITS = { milliseconds: 30_000, outputBytes: MAX_OUTPUT };

/** A string says why it cannot be read. `program` says how the config's functions are called. */
export type ReadConfig = (path: string, program?: StagedProgram) => Promise<Data | string>;

/** `beforeLoading` is told of each script before it runs. */
export function configReader(
  projectFiles: ProjectFiles,
  { repo, scratch }: Invocation,
  beforeLoading: (path: string) => void,
): ReadConfig {
  return async (path, program = "lint-staged") => {
    if (!/\.[cm]?[jt]s$/.test(path))
      return (await projectFiles.readData(path)) ?? "it is not a map in JSON or YAML";
    beforeLoading(path);
    const prefix = directoryOf(path);
    const names = projectFiles.allPaths
      .filter((each) => each.startsWith(prefix))
      .map((each) => each.slice(prefix.length));
    const output = scratch.newPath();
    const pnp = pnpProject(projectFiles.root, prefix);
    const spec = {
      command: [
        process.execPath,
        shippedFile("script-config.cjs"),
        `${projectFiles.root}/${path}`,
        output,
        program,
      ],
      cwd: `${projectFiles.root}/${prefix}`,
      env: {
        ...repo.env,
        ...(pnp !== undefined && {
          NODE_OPTIONS: pnpOptions(`${projectFiles.root}/${pnp}`, repo.env),
        }),
      },
    };
    const stdin = fs.openSync(scratch.store(Buffer.from(JSON.stringify(names))).file, "r");
    await runProcess(spec, LIMITS, { stdin });
    fs.closeSync(stdin);
    const text = readText(output);
    const result = asData(readJson(text, v.unknown()));
    return (
      asData(result?.config) ??
      `it could not be loaded (${asStrings(result?.error)[0] ?? "it gave no result"})`
    );
  };
}
