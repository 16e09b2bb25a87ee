/** The programs that run the hooks of the pre-commit framework, and where a clone has them. */
import fs from "node:fs";
import path from "node:path";
import { findOnPath } from "../../ecosystems/search-paths.ts";
import { MAX_OUTPUT } from "../../exec/environment.ts";
import { namesInDirectory, readText } from "../../system/optional-files.ts";
import { runProcess } from "../../system/process.ts";
import { splitWords } from "../../system/text.ts";

export const PRE_COMMIT_CONFIG = ".pre-commit-config.yaml";
/** In each directory, prek reads the first of these files that it finds. */
export const PREK_CONFIGS = ["prek.toml", PRE_COMMIT_CONFIG, ".pre-commit-config.yml"];

export type RunnerName = "pre-commit" | "prek";

export interface Runner {
  name: RunnerName;
  /** The words that start the runner. */
  start: string[];
}

const LIMITS = { milliseconds: 10_000, outputBytes: MAX_OUTPUT };

/**
 * pre-commit and prek each write their own path into their hook files, so that a commit works where their
 * environment is not active, as in an editor. `tidyhook install` renames the hook files, and keeps them.
 */
export function recordedRunners(commonDir: string): Runner[] {
  const directory = `${commonDir}/hooks`;
  const rank = (name: string): number => Number(!/^pre-commit(\.[a-z]+)?$/.test(name));
  return namesInDirectory(directory)
    .filter((name) => /^[a-z-]+(\.(replaced|chained)(\.\d+)?)?$/.test(name))
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((name): Runner[] => {
      const script = readText(`${directory}/${name}`) ?? "";
      const [, variable, value = ""] = /^(INSTALL_PYTHON|PREK) ?=(.+)/m.exec(script) ?? [];
      const [file = ""] = splitWords(value);
      if (!variable || !script.includes("hook-impl")) return [];
      return variable === "PREK"
        ? [{ name: "prek", start: [file] }]
        : [{ name: "pre-commit", start: [file, "-m", "pre_commit"] }];
    });
}

/** The first of `names` that an old hook has recorded, or else the first that is on PATH. */
export async function findRunner(
  names: readonly RunnerName[],
  commonDir: string,
  env: NodeJS.ProcessEnv,
): Promise<Runner | undefined> {
  const recorded = recordedRunners(commonDir);
  for (const runner of names.flatMap((name) => recorded.filter((each) => each.name === name)))
    if (await isStillThere(runner, env)) return runner;
  const name = names.find((each) => findOnPath(each, env));
  return name && { name, start: [name] };
}

/**
 * A Python can outlive its packages. Asking Python takes time, so a `pre-commit` script beside Python is
 * proof enough.
 */
async function isStillThere({ name, start }: Runner, env: NodeJS.ProcessEnv): Promise<boolean> {
  const [file = ""] = start;
  if (!path.isAbsolute(file) || !fs.existsSync(file)) return false;
  const cwd = path.dirname(file);
  if (name === "prek" || fs.existsSync(`${cwd}/pre-commit`)) return true;
  const { ending } = await runProcess({ command: [...start, "--version"], cwd, env }, LIMITS);
  return ending.kind === "exited" && ending.code === 0;
}
