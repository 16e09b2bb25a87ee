/** What a team has to change so that its old hook manager does not take the hooks back. */
import { MANAGERS, PRE_COMMIT_CONFIG } from "../install/managers.ts";
import type { ConfiguredManager } from "../install/old-managers.ts";
import { packageManagerOf } from "../system/package-manager.ts";
import { baseName } from "../system/paths.ts";
import { shellQuote } from "../system/text.ts";
import { expandScript } from "./as-own-tool.ts";
import { asData, asStrings, type ProjectFiles } from "./project-files.ts";
import type { Translation } from "./task.ts";

/** An install without dev dependencies has no tidyhook. Unlike `true`, `exit 0` works on Windows too. */
const INSTALL_HOOK = "tidyhook install || exit 0";

export async function switchSteps(
  projectFiles: ProjectFiles,
  managers: readonly ConfiguredManager[],
  translations: readonly Translation[],
): Promise<string[]> {
  const manifestPath = `${projectFiles.prefix}package.json`;
  const manifest = await projectFiles.readData(manifestPath);
  const sources = translations.map(({ source }) => source);
  // What the new config still calls has to stay.
  const called = translations.flatMap(({ tasks }) =>
    tasks.map(({ words }) => expandScript(words, manifest ?? {})),
  );
  const keepsLintStaged = called.some((line) => /lint-?staged/.test(line));
  const hasLintStaged =
    !keepsLintStaged &&
    (!!manifest?.["lint-staged"] || sources.some((source) => /lint-?staged/.test(source)));
  const steps: string[] = [];
  const packageManager = packageManagerOf(projectFiles.root, projectFiles.prefix);

  if (manifest) {
    const scripts = new Map(
      Object.entries({ prepare: "", ...asData(manifest.scripts) }).map(([name, line]) => [
        name,
        asStrings(line).join(),
      ]),
    );
    const edited = new Map<string, string>();
    for (const { installer, scripts: theirs } of managers)
      for (const [name, line] of theirs)
        edited.set(name, without(edited.get(name) ?? line, installer));
    const installing = packageManager.runsPrepare ? "prepare" : "postinstall";
    const line = edited.get(installing) ?? scripts.get(installing) ?? "";
    // `postinstall` also runs for all who install a published package, unless pinst takes it out.
    const reachesUsers =
      installing === "postinstall" &&
      manifest.private !== true &&
      !!manifest.name &&
      !scripts.get("prepack")?.includes("pinst");
    if (reachesUsers) steps.push(`Run, in every clone: ${packageManager.exec} tidyhook install`);
    else if (!line.includes("tidyhook"))
      edited.set(installing, line ? `${line} && (${INSTALL_HOOK})` : INSTALL_HOOK);
    for (const [name, text] of edited)
      steps.push(
        text
          ? `In ${manifestPath}, set the script "${name}": ${JSON.stringify(text)}`
          : `In ${manifestPath}, remove the script "${name}".`,
      );
  }
  for (const { key } of managers)
    if (key) steps.push(`In ${manifestPath}, remove the key "${key}".`);
  for (const source of sources.filter((each) => baseName(each) === "package.json"))
    if (!keepsLintStaged && (await projectFiles.readData(source))?.["lint-staged"])
      steps.push(`In ${source}, remove the key "lint-staged".`);

  const files = new Set([
    ...managers.flatMap((manager) => manager.files).filter((file) => !called.includes(file)),
    ...sources.filter((source) => !keepsLintStaged && /lint-?staged/.test(source)),
  ]);
  if (managers.some(({ runsDirectly }) => runsDirectly))
    steps.push("Run, in every clone: git config --unset core.hooksPath");
  for (const { source, isStillNeeded } of translations) if (isStillNeeded) files.delete(source);
  if (managers.some(({ name }) => name === "pre-commit") && !files.has(PRE_COMMIT_CONFIG))
    steps.push("Run, in every clone: pre-commit uninstall");
  if (files.size > 0) steps.push(`Run: git rm ${[...files].map(shellQuote).join(" ")}`);
  const dependencies = { ...asData(manifest?.dependencies), ...asData(manifest?.devDependencies) };
  const packages = [
    ...managers.map(({ name }) => name),
    ...MANAGERS.flatMap(({ otherPackage }) => otherPackage ?? []),
    ...(hasLintStaged ? ["lint-staged"] : []),
  ].filter((name) => name in dependencies);

  if (packages.length > 0) steps.push(`Run: ${packageManager.remove} ${packages.join(" ")}`);
  return [...new Set(steps)];
}

/** A script without the part that installs a manager's hooks. */
function without(line: string, installer: RegExp): string {
  const parts = line
    .split(/\s*&&\s*/)
    // It sets up more than the hooks.
    .map((part) =>
      /^vp config/.test(part) && installer.test(part) ? "vp config --no-hooks" : part,
    )
    .filter((part) => !installer.test(part));
  return parts.every((part) => /^(cd|is-ci)\b/.test(part)) ? "" : parts.join(" && ");
}
