/** lefthook: for each hook, `jobs` in order, and `scripts` and `commands` by priority and name. Each is a line of shell. */
import { isHookName } from "../../config/hook-names.ts";
import { LEFTHOOK_FILES } from "../../install/managers.ts";
import { manifestFor } from "../assemble.ts";
import { commandsOf, rewritesFiles } from "../known-commands.ts";
import { asData, asDataList, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { Translation } from "../task.ts";
import { ALWAYS, conditionOptions, narrowed, neverRuns } from "./lefthook-conditions.ts";
import { addJobs } from "./lefthook-job.ts";
import { KNOWN, nameUnknown } from "./lefthook-keys.ts";
import { addShellHook } from "./shell-hook.ts";

export async function fromLefthook(projectFiles: ProjectFiles): Promise<Translation[]> {
  const [source, ...others] = LEFTHOOK_FILES.filter((name) => projectFiles.has(name));
  if (!source || source.includes("local") || projectFiles.prefix !== "") return [];
  const translation = new Translation(source);
  const config = await projectFiles.readData(source);
  // A file with only comments, as `lefthook install` writes it, has no hooks.
  if (!config && /^\s*[^#\s]/m.test(await projectFiles.read(source)))
    translation.leaveOut("all of it", "it does not parse", "correct it, and run init again");
  for (const other of others)
    translation.leaveOut(
      other,
      `only ${source} is read`,
      ".tidyhook.local.yml, for one person's settings",
    );

  const context = { translation, projectFiles, config: config ?? {} };
  for (const [hook, value] of Object.entries(context.config)) {
    const settings = asData(value) ?? {};
    if (!isHookName(hook)) {
      if (jobsOf(settings).length > 0)
        translation.leaveOut(
          hook,
          "it is not a hook that tidyhook runs",
          "a script in package.json",
        );
      else nameUnknown(translation, { [hook]: value }, KNOWN.top, source);
      continue;
    }
    if (neverRuns(settings)) continue;
    const conditions = narrowed(ALWAYS, settings, translation, hook);
    nameUnknown(translation, settings, KNOWN.hook, hook);
    for (const step of asDataList(settings.setup))
      await addShellHook(translation, projectFiles, {
        script: asStrings(step.run).join(),
        place: { hook, cwd: "", options: conditionOptions(conditions) },
        stopsAtFailure: false,
      });
    const { exclude, files } = settings;
    const scope = {
      hook,
      settings,
      glob: [],
      exclude: asStrings(exclude),
      root: "",
      env: {},
      tags: [],
      files,
      conditions,
    };
    await addJobs(context, scope, jobsOf(settings), settings);
  }
  await noteDroppedFixes(translation, projectFiles);
  return [translation];
}

/** Without `stage_fixed`, a fixer changed the working files and not the commit. */
async function noteDroppedFixes(
  { tasks, notes }: Translation,
  projectFiles: ProjectFiles,
): Promise<void> {
  for (const { hook, effect, words, cwd } of tasks) {
    if (hook !== "pre-commit" || effect !== "ignore") continue;
    const line = words[0] === "sh" && words[1] === "-c" ? (words[2] ?? "") : words.join(" ");
    if (commandsOf(line, await manifestFor(projectFiles, cwd)).some(rewritesFiles))
      notes.push(
        `lefthook left the changes of \`${line}\` unstaged. Now they are dropped, with a warning; \`on-change: stage\` commits them.`,
      );
  }
}

function jobsOf({ scripts, commands, jobs }: Data): Data[] {
  const byName = (map: unknown, key: string): Data[] =>
    Object.entries(asData(map) ?? {})
      .map(([name, job]): Data => ({ name, [key]: name, ...asData(job) }))
      .sort(
        (a, b) =>
          (Number(a.priority) || 1e9) - (Number(b.priority) || 1e9) ||
          String(a.name).localeCompare(String(b.name), "en", { numeric: true }),
      );
  return [...asDataList(jobs), ...byName(scripts, "script"), ...byName(commands, "name")];
}
