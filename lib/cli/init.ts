import { HOOK_NAMES } from "../config/hook-names.ts";
import type { Repository } from "../git/repository.ts";
import { readIndex } from "../git/read-index.ts";
import { configReader } from "../init/from/read-config.ts";
import { inHouseStyle } from "../init/house-style.ts";
import { configFile, makePlan, type PlannedFile } from "../init/plan.ts";
import { asStrings, listProjectFiles, type ProjectFiles } from "../init/project-files.ts";
import { switchSteps } from "../init/switch-steps.ts";
import type { Translation } from "../init/task.ts";
import { tryOut } from "../init/trial.ts";
import { writePlanned } from "../init/write.ts";
import { HookFile } from "../install/hook-file.ts";
import { isOutside } from "../install/install.ts";
import { commandFor, managerOf } from "../install/managers.ts";
import {
  type ConfiguredManager,
  configuredManagers,
  hasLeftoverHooksPath,
  isLeftover,
  runsPreCommit,
} from "../install/old-managers.ts";
import type { Invocation } from "../invocation.ts";
import { openProject } from "../project/project.ts";
import { quotedLines, table, wrap } from "../report/layout.ts";
import { ownCommand } from "../report/own-command.ts";
import { EXIT } from "../report/report.ts";
import { printable, shownPath } from "../report/screen.ts";
import { advice, announce, headline } from "../report/text.ts";
import { UserError } from "../system/errors.ts";
import { prefixOf } from "../system/paths.ts";
import { enterRepository } from "./enter-repository.ts";
import { type InstallFlags, installInto } from "./install.ts";
import { stdout } from "./screens.ts";
import { trustAndSay } from "./trust.ts";

export async function init(flags: InstallFlags & { dryRun?: boolean }): Promise<number> {
  const invocation = await enterRepository("init", { cache: false });
  const { repo, cwd } = invocation;
  const index = await readIndex(repo);

  const projectFiles = await listProjectFiles(repo, index, prefixOf(repo.root, cwd));
  const beforeLoading = (script: string): void =>
    announce(stdout, `loading ${shownPath(script)}, which runs the project's code`);
  const plan = await makePlan(
    repo,
    index,
    projectFiles,
    configReader(projectFiles, invocation, beforeLoading),
  );
  const { config, translations } = plan;
  printTranslations(translations);
  if (config && ![...config.tools.values()].some(Boolean))
    throw new UserError(
      "nothing of the old hook could be translated, so nothing was changed",
      "Write those tools into .tidyhook.yml, and run `tidyhook install`.",
    );

  if (config && flags.dryRun)
    announce(
      stdout,
      "trying the tools on a few files, which runs the project's code in their configs",
    );
  const trial =
    config && (await tryOut(invocation, [...plan.files, configFile(config)], projectFiles.paths));
  // A team's own hook stays as it was, however untidy the code is.
  const oldCodeOptions = [...(translations.length === 0 ? (trial?.oldCodeOptions ?? []) : [])];
  for (const [name, options] of oldCodeOptions)
    config?.tools.set(name, { ...(config.tools.get(name) || {}), ...options });

  const file = config && configFile(config);
  // The text of a config that was there before is the team's own.
  if (file?.text && !config?.existing)
    file.text = await inHouseStyle(invocation, file.path, file.text);
  await writeSettings(
    invocation,
    projectFiles,
    [...plan.files, ...(file ? [file] : [])],
    flags.dryRun,
  );
  stdout.print(
    advice(stdout, [
      ...plan.remarks,
      ...(trial?.remarks ?? []),
      oldCodeOptions.length > 0 ? oldCodeAdvice(oldCodeOptions.map(([name]) => name)) : undefined,
    ]),
  );

  const ownsHooks = ({ name }: { name: string }): boolean =>
    name !== "pre-commit" || !runsPreCommit(file?.text);
  const managers = configuredManagers(repo.root, projectFiles.prefix, repo.hooksDir).filter(
    ownsHooks,
  );
  const running =
    flags.force || flags.chain || hasLeftoverHooksPath(repo)
      ? undefined
      : managerOf(repo, "pre-commit");
  const active = running && ownsHooks(running) ? running : undefined;
  const isInTheWay =
    !flags.force &&
    !flags.chain &&
    managers.length > 0 &&
    HOOK_NAMES.some((hook) => new HookFile(repo.hooksDir, hook).owner === "other");
  const blocking = active?.callsUs
    ? undefined
    : (active?.name ?? (isInTheWay ? managers[0]?.name : undefined));
  if (flags.dryRun) {
    const hooks = [...(config?.tools.values() ?? [])].flatMap((options) =>
      asStrings(options && options.hook),
    );
    const refusal =
      (active ?? blocking) ? undefined : refusalOf(repo, ["pre-commit", ...hooks], managers, flags);
    const outcome =
      (active ?? blocking)
        ? "leave the old hooks"
        : refusal
          ? `install no hook, as ${refusal}`
          : "install the hook";
    announce(stdout, `would ${outcome}; nothing was changed`);
  } else if (active ?? blocking) await trustAndSay(await openProject(invocation));
  else await installInto(await openProject(invocation), flags);

  const needsSwitch = !active?.callsUs && (managers.length > 0 || translations.length > 0);
  const steps = needsSwitch ? await switchSteps(projectFiles, managers, translations) : [];
  printSteps(
    [...steps, ...(blocking ? [`Run: ${ownCommand()} install`] : [])],
    managers,
    translations,
  );
  if (flags.dryRun) return EXIT.fine;
  if (blocking) {
    const keep =
      active &&
      ` Or keep it. Add \`${commandFor(repo, "pre-commit")}\` to ${active.file}, in place of what it runs now; then each teammate has to run \`tidyhook trust\`.`;
    throw new UserError(
      `${blocking} still runs the hooks here, so none was installed`,
      `Take the steps above.${keep ?? ""}`,
    );
  }
  if (steps.length === 0) stdout.inform(advice(stdout, ["Now commit as usual."]));
  return EXIT.fine;
}

/** Why installing these hooks would fail. */
function refusalOf(
  repo: Repository,
  needed: readonly string[],
  managers: readonly ConfiguredManager[],
  { force, chain }: InstallFlags,
): string | undefined {
  if (force || hasLeftoverHooksPath(repo)) return undefined;
  if (isOutside(repo)) return "the hooks directory is outside this repository";
  const inTheWay = HOOK_NAMES.map((hook) => new HookFile(repo.hooksDir, hook)).find(
    ({ hook, owner, script }) =>
      owner === "githook-perltidy" ||
      (owner === "other" && !chain && needed.includes(hook) && !isLeftover(script, managers)),
  );
  return inTheWay && `${printable(inTheWay.file)} is another program's`;
}

function printTranslations(translations: readonly Translation[]): void {
  for (const { source, tasks, lintStagedCalls, untranslated, notes } of translations) {
    const path = shownPath(source);
    if (untranslated.length === 0) announce(stdout, `translated ${path}`);
    else
      stdout.print(
        headline(
          stdout,
          tasks.length + lintStagedCalls.length > 0
            ? `${path}: part of it is left out`
            : `${path}: all of it is left out`,
          "yellow",
        ),
      );
    const lines = [...untranslated.map((what) => `Left out: ${what}`), ...new Set(notes)];
    stdout.print(lines.flatMap((line) => wrap("  ", printable(line), "    ", stdout.width)));
  }
}

async function writeSettings(
  invocation: Invocation,
  projectFiles: ProjectFiles,
  files: readonly PlannedFile[],
  dryRun = false,
): Promise<void> {
  const rows = files.map(({ path, text, purpose }) => ({
    cells: [stdout.colors.cyan(shownPath(path))],
    text: `${text === undefined ? "exists already" : projectFiles.has(path) ? "added to" : "new"}; ${printable(purpose)}`,
    detail: dryRun ? quotedLines(text?.trimEnd()) : undefined,
  }));
  if (!dryRun) await writePlanned(invocation, files);
  announce(
    stdout,
    files.length === 0
      ? "the settings are there already"
      : dryRun
        ? "would stage these settings"
        : "staged these settings",
  );
  stdout.inform(table(rows, stdout.width));
}

function oldCodeAdvice(tools: readonly string[]): string {
  return `Most of the code is not tidy yet, so ${tools.join(" and ")} will keep to the lines that you change. To tidy everything later, run \`tidyhook fix\`, commit that, and list the commit in .git-blame-ignore-revs.`;
}

function printSteps(
  steps: readonly string[],
  managers: readonly ConfiguredManager[],
  translations: readonly Translation[],
): void {
  if (steps.length === 0) return;
  const names = managers.map(({ name }) => name).join(" and ");
  const first = translations.some(({ untranslated }) => untranslated.length > 0)
    ? ", first see to what was left out. Then"
    : "";
  const why = names
    ? `so that ${names} does not take the hooks back`
    : "so that teammates get the hook too";
  stdout.print([
    ...headline(stdout, `to finish the switch, ${why}${first}:`, "yellow"),
    // Never wrapped: a command is of use only in one piece.
    ...steps.map((step, i) => `  ${i + 1}. ${printable(step)}`),
  ]);
}
