/** Whether git would hand each hook that the settings need to tidyhook. */
import fs from "node:fs";
import { HOOK_NAMES, type HookName } from "../config/hook-names.ts";
import type { Repository } from "../git/repository.ts";
import { isOutside } from "../hooks/install.ts";
import { callsTidyhook, commandFor, managerOf } from "../hooks/managers.ts";
import { pinnedFiles } from "../hooks/script.ts";
import { Slot } from "../hooks/slot.ts";
import { shellQuote } from "../system/text.ts";
import type { Check } from "./checkup.ts";

export function checkHooks(repo: Repository, needed: readonly HookName[]): Check[] {
  const install = `Run \`tidyhook install${isOutside(repo) ? " --force" : ""}\`.`;
  const spare = HOOK_NAMES.filter(
    (hook) => !needed.includes(hook) && new Slot(repo.hooksDir, hook).occupant === "ours",
  );
  return [
    ...needed.map((hook) => ({ subject: `${hook} hook`, ...checkHook(repo, hook, install) })),
    ...spare.map((hook) => ({
      subject: `${hook} hook`,
      text: "installed, though no tool uses it",
    })),
  ];
}

function checkHook(repo: Repository, hook: HookName, install: string): Omit<Check, "subject"> {
  const slot = new Slot(repo.hooksDir, hook);
  const { occupant, file, script } = slot;
  if (occupant !== "none" && !((fs.statSync(file, { throwIfNoEntry: false })?.mode ?? 0) & 0o100))
    return {
      text: "not executable, so git skips it",
      mend: `Run \`chmod +x ${shellQuote(file)}\`.`,
    };
  if (occupant === "ours") {
    if (!slot.isCurrent)
      return { text: "not current: edited, or from another version", mend: install };
    const lost = pinnedFiles(script).find((pinned) => !fs.existsSync(pinned));
    if (!lost) return { text: "installed" };
    return {
      text: `pinned to ${lost}, which is gone`,
      mend: install.replace("install", "install --absolute"),
    };
  }

  const manager = managerOf(repo, hook);
  if (occupant !== "none" && (manager?.callsUs ?? callsTidyhook(script, hook)))
    return { text: `run by ${manager?.name ?? file}` };
  const isShadowed = new Slot(`${repo.commonDir}/hooks`, hook).occupant === "ours";
  const shadowed = isShadowed && `shadowed by core.hooksPath, which sends git to ${repo.hooksDir}`;
  if (manager) {
    const mend = `Add \`${commandFor(hook)}\` to ${manager.file}.`;
    return { text: shadowed || `${manager.name} does not call tidyhook`, mend };
  }
  if (occupant === "none") return { text: shadowed || "not installed", mend: install };
  const flag = occupant === "other" ? "--chain" : "--force";
  return {
    text:
      shadowed || `${occupant === "other" ? "another program" : occupant}'s hook is in its place`,
    mend: `Run \`tidyhook install ${flag}\`.`,
  };
}
