/** Other hook managers, which own the hook files and can call tidyhook from their own settings. */
import fs from "node:fs";
import type { HookName } from "../config/hook-names.ts";
import { configHooks } from "../git/config-hooks.ts";
import type { Repository } from "../git/repository.ts";
import { attempt } from "../system/errors.ts";
import { HookFile } from "./hook-file.ts";

export interface Manager {
  name: string;
  /** Where it is told what to run, from the top of the repository. */
  file: string;
  callsUs: boolean;
}

export const LEFTHOOK_FILES = [
  "lefthook",
  ".lefthook",
  ".config/lefthook",
  "lefthook-local",
].flatMap((stem) => ["yml", "yaml", "toml", "json"].map((ending) => `${stem}.${ending}`));

export function managerOf(repo: Repository, hook: HookName): Manager | undefined {
  const { script } = new HookFile(repo.hooksDir, hook);
  const [name, ...files] = /\/\.husky(\/_)?$/.test(repo.hooksDir)
    ? ["husky", `${repo.hooksDir.slice(repo.root.length + 1).replace(/\/_$/, "")}/${hook}`]
    : script.includes("lefthook")
      ? ["lefthook", ...LEFTHOOK_FILES]
      : script.includes("pre-commit.com")
        ? ["pre-commit", ".pre-commit-config.yaml"]
        : [];
  const textOf = (file: string): string | undefined =>
    attempt(() => fs.readFileSync(`${repo.root}/${file}`, "utf8"));
  const file = files.find((each) => textOf(each) !== undefined) ?? files[0];
  if (!name || !file) return undefined;
  return { name, file, callsUs: files.some((each) => callsTidyhook(textOf(each) ?? "", hook)) };
}

export function callsTidyhook(script: string, hook: HookName): boolean {
  return new RegExp(`^[^#\\n]*tidyhook(\\.js)?["']? +(hook +)?${hook}\\b`, "m").test(script);
}

/** What another manager has to run. Without `--no-install`, npx would download whatever has our name. */
export function commandFor(hook: HookName): string {
  return hook === "pre-commit"
    ? "npx --no-install tidyhook pre-commit"
    : `npx --no-install tidyhook hook ${hook} "$@"`;
}

/** The name of the hook in git's config that hands this event to tidyhook, if git would run one. */
export async function configHookFor(repo: Repository, hook: HookName): Promise<string | undefined> {
  const found = (await configHooks(repo)).find(
    ({ command, events }) => events.includes(hook) && callsTidyhook(command, hook),
  );
  const isRun =
    found &&
    (await repo.flag(`hook.${hook}.enabled`)) !== false &&
    (await repo.isGitAtLeast(2, 54));
  return isRun ? found.name : undefined;
}
