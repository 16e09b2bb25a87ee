import path from "node:path";
import { HOOK_NAMES, type HookName } from "../config/hook-names.ts";
import type { Repository } from "../git/repository.ts";
import { UserError } from "../system/errors.ts";
import type { Member } from "../tools/lineup.ts";
import type { ScriptOptions } from "./script.ts";
import { Slot } from "./slot.ts";

export interface InstallOptions extends ScriptOptions {
  force: boolean;
  chain: boolean;
  /** Other repositories use the directory too, and may need hooks that this one does not. */
  isShared: boolean;
}

/** One thing that was done to a hook file. */
export interface Deed {
  verb: "installed" | "removed" | "restored" | "moved the old hook to" | "chained the old hook as";
  file: string;
}

/** pre-commit is always among them: it is what notices when the settings come to need another. */
export function hooksNeeded(members: readonly Member[]): HookName[] {
  const used = members
    .filter(({ state }) => state !== "off")
    .flatMap(({ options }) => options.hook);
  return HOOK_NAMES.filter((hook) => hook === "pre-commit" || used.includes(hook));
}

export function isOutside({ hooksDir, root, commonDir }: Repository): boolean {
  const mainRoot = path.basename(commonDir) === ".git" ? path.dirname(commonDir) : commonDir;
  return ![root, mainRoot].some((directory) => `${hooksDir}/`.startsWith(`${directory}/`));
}

/** Changes nothing unless every hook can be written. */
export function installHooks(
  directory: string,
  needed: readonly HookName[],
  options: InstallOptions,
): Deed[] {
  const slots = HOOK_NAMES.map((hook) => new Slot(directory, hook));
  const inTheWay = slots.filter(
    ({ hook, occupant }) =>
      occupant === "githook-perltidy" || (occupant === "other" && needed.includes(hook)),
  );
  assertMayDisplace(inTheWay, options);

  const deeds = inTheWay.map((slot): Deed => {
    const isChained = options.chain && slot.occupant === "other";
    return {
      verb: isChained ? "chained the old hook as" : "moved the old hook to",
      file: slot.moveAside(isChained ? "chained" : "replaced"),
    };
  });
  for (const slot of slots) {
    if (needed.includes(slot.hook)) {
      slot.write(options);
      deeds.push({ verb: "installed", file: slot.file });
    } else if (slot.occupant === "ours" && !options.isShared) deeds.push(...vacate(slot, false));
  }
  return deeds;
}

export function uninstallHooks(directory: string): Deed[] {
  return HOOK_NAMES.flatMap((hook) => vacate(new Slot(directory, hook), true));
}

function vacate(slot: Slot, isLeaving: boolean): Deed[] {
  const deeds: Deed[] = [];
  if (slot.occupant === "ours") {
    slot.remove();
    deeds.push({ verb: "removed", file: slot.file });
  }
  return slot.restore(isLeaving) ? [...deeds, { verb: "restored", file: slot.file }] : deeds;
}

function assertMayDisplace(slots: Slot[], { force, chain }: InstallOptions): void {
  if (force || slots.length === 0) return;
  const list = (some: Slot[]): string => some.map(({ file }) => `\n${file}`).join("");
  const predecessors = slots.filter(({ occupant }) => occupant === "githook-perltidy");
  if (predecessors.length > 0) {
    throw new UserError(
      `a hook of githook-perltidy already exists${list(predecessors)}`,
      "To move over, run `tidyhook install --force`. It reads the same settings files, and `tidyhook uninstall` brings the old hooks back.",
    );
  }
  if (chain) return;
  throw new UserError(
    `another program's hook already exists${list(slots)}`,
    "Use `tidyhook install --chain` to keep it running before tidyhook, or `--force` to move it aside. `tidyhook uninstall` restores it.",
  );
}

/** The hooks that the settings need and that git would not hand to tidyhook. */
export function hooksMissing(repo: Repository, members: readonly Member[]): HookName[] {
  // Under husky or lefthook the hook files are theirs, and say nothing of what they call.
  const isManaged = new Slot(repo.hooksDir, "pre-commit").occupant === "other";
  return hooksNeeded(members).filter((hook) => {
    const slot = new Slot(repo.hooksDir, hook);
    return isManaged ? slot.occupant === "none" : !slot.script.includes("tidyhook");
  });
}
