/** Who runs the hooks of a clone before `init`, and what keeps our hooks from being installed. */
import { HOOK_NAMES } from "../config/hook-names.ts";
import type { Repository } from "../git/repository.ts";
import { printable } from "../report/screen.ts";
import { HookFile } from "./hook-file.ts";
import { isOutside } from "./install.ts";
import { type Manager, managerOf } from "./managers.ts";
import {
  type ConfiguredManager,
  configuredManagers,
  hasLeftoverHooksPath,
  isLeftover,
  runsPreCommit,
} from "./old-managers.ts";

interface Overrides {
  force?: boolean;
  chain?: boolean;
}

export interface HookOwners {
  /** The managers that the project has a config for. */
  all: ConfiguredManager[];
  /** The managers of `all` that are not a tool of the new config. */
  managers: ConfiguredManager[];
  /** The manager that git calls before a commit. */
  active?: Manager;
  /** The name of a manager whose hooks are in the way. */
  blocking?: string;
}

/** `config` is the text of the new .tidyhook.yml. */
export function hookOwners(
  repo: Repository,
  prefix: string,
  config: string | undefined,
  { force, chain }: Overrides,
): HookOwners {
  const ownsHooks = ({ name }: { name: string }): boolean =>
    name !== "pre-commit" || !runsPreCommit(config);
  const all = configuredManagers(repo.root, prefix, repo.hooksDir);
  const managers = all.filter(ownsHooks);
  if (force || chain) return { all, managers };
  const running = hasLeftoverHooksPath(repo) ? undefined : managerOf(repo, "pre-commit");
  const active = running && ownsHooks(running) ? running : undefined;
  const isInTheWay = HOOK_NAMES.some((hook) => new HookFile(repo.hooksDir, hook).owner === "other");
  const blocking = active?.name ?? (isInTheWay ? managers[0]?.name : undefined);
  return { all, managers, active, blocking: active?.callsUs ? undefined : blocking };
}

/** Whether `core.hooksPath` leads to the hooks of one of these managers, inside the project. */
export const ownsHooksPath = (repo: Repository, managers: readonly ConfiguredManager[]): boolean =>
  managers.some(({ name, runsDirectly }) => runsDirectly || /^(husky|Vite\+)$/.test(name)) &&
  repo.hooksDir.startsWith(`${repo.root}/`) &&
  !repo.hooksDir.startsWith(`${repo.commonDir}/`);

/** Why installing these hooks would fail. The hooks of the `replaced` managers are no obstacle. */
export function refusalOf(
  repo: Repository,
  needed: readonly string[],
  managers: readonly ConfiguredManager[],
  replaced: readonly ConfiguredManager[],
  { force, chain }: Overrides,
): string | undefined {
  if (force) return undefined;
  const losesHooksPath = hasLeftoverHooksPath(repo) || ownsHooksPath(repo, replaced);
  if (!losesHooksPath && isOutside(repo)) return "the hooks directory is outside this repository";
  const directory = losesHooksPath ? `${repo.commonDir}/hooks` : repo.hooksDir;
  const staying = managers.filter((manager) => !replaced.includes(manager));
  const inTheWay = HOOK_NAMES.map((hook) => new HookFile(directory, hook)).find(
    ({ hook, owner, script }) =>
      owner === "githook-perltidy" ||
      (owner === "other" && !chain && needed.includes(hook) && !isLeftover(script, staying)),
  );
  return inTheWay && `${printable(inTheWay.file)} is another program's`;
}
