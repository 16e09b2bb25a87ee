/** Hooks that are defined in git's config, as `hook.NAME.command`. Git runs them from 2.54. */
import type { Repository } from "./repository.ts";

export interface ConfigHook {
  name: string;
  command: string;
  events: string[];
}

/** The config hooks that are not turned off. */
export async function configHooks(repo: Repository): Promise<ConfigHook[]> {
  const entries = await repo.configEntries();
  const hooks: ConfigHook[] = [];
  for (const [key, command] of new Map(entries)) {
    const name = /^hook\.(.+)\.command$/.exec(key)?.[1];
    if (name === undefined || (await repo.flag(`hook.${name}.enabled`)) === false) continue;
    const events = entries
      .filter(([each]) => each === `hook.${name}.event`)
      .map(([, event]) => event);
    // An empty value clears the events before it.
    hooks.push({ name, command, events: events.slice(events.lastIndexOf("") + 1) });
  }
  return hooks;
}

/** Flags for work on an index of our own, which must start no post-index-change hook and share no file. */
export async function privateIndexFlags(repo: Repository): Promise<string[]> {
  const disabled = (await configHooks(repo)).map(({ name }) => `hook.${name}.enabled=false`);
  return ["core.hooksPath=/dev/null", "core.splitIndex=false", ...disabled].flatMap((setting) => [
    "-c",
    setting,
  ]);
}
