/** Runs one of the user's hooks, as git would. `git hook run` cannot pass stdin before 2.40. */
import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { runProcess } from "../system/process.ts";
import type { Stored } from "../system/scratch.ts";
import { shellQuote } from "../system/text.ts";
import { configHooks } from "./config-hooks.ts";
import type { Repository } from "./repository.ts";

/** The hook is the user's own, and git gives it no limits either. */
const LIMITS = { milliseconds: 2 ** 31 - 1, outputBytes: 2 ** 28 };

export async function runUserHook(
  repo: Repository,
  hook: string,
  args: readonly string[],
  input: Stored,
): Promise<{ hasPassed: boolean; output: string }> {
  const file = `${repo.hooksDir}/${hook}`;
  const inConfig = (await configHooks(repo)).filter(({ events }) => events.includes(hook));
  const lines =
    inConfig.length > 0 && (await repo.isGitAtLeast(2, 54))
      ? inConfig.map(({ command }) => command)
      : [];
  if ((attempt(() => fs.statSync(file).mode) ?? 0) & 0o111) lines.push(shellQuote(file));
  const result = { hasPassed: true, output: "" };
  for (const line of lines) {
    const stdin = fs.openSync(input.file, "r");
    const spec = {
      command: ["/bin/sh", "-c", `${line} "$@"`, hook, ...args],
      cwd: repo.root,
      env: repo.inPlaceEnvironment(),
    };
    const { ending, stdout, stderr } = await runProcess(spec, LIMITS, { stdin }).finally(() =>
      fs.closeSync(stdin),
    );
    result.hasPassed &&= ending.kind === "exited" && ending.code === 0;
    result.output += stdout.toString() + stderr.toString();
  }
  return { ...result, output: result.output.trim() };
}
