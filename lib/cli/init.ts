import { readIndex } from "../git/read-index.ts";
import { configReader } from "../init/from/read-config.ts";
import { inHouseStyle } from "../init/house-style.ts";
import { configFile, makePlan, type Plan, type PlannedFile } from "../init/plan.ts";
import { asStrings, listProjectFiles, type ProjectFiles } from "../init/project-files.ts";
import { switchFiles, tarballAtRisk } from "../init/switch-files.ts";
import { planSwitch, stepsOf, type Switch } from "../init/switch-steps.ts";
import { tryOut } from "../init/trial.ts";
import { writePlanned } from "../init/write.ts";
import { hookOwners, type HookOwners, refusalOf } from "../install/hook-owners.ts";
import { isOutside } from "../install/install.ts";
import { commandFor } from "../install/managers.ts";
import type { Invocation } from "../invocation.ts";
import { openProject } from "../project/project.ts";
import { ownCommand } from "../report/own-command.ts";
import { EXIT } from "../report/report.ts";
import { shownPath } from "../report/screen.ts";
import { advice, announce } from "../report/text.ts";
import { UserError } from "../system/errors.ts";
import { prefixOf } from "../system/paths.ts";
import { shellQuote } from "../system/text.ts";
import { enterRepository } from "./enter-repository.ts";
import { fileRows, printSteps, printTranslations } from "./init-output.ts";
import { type InstallFlags, installInto } from "./install.ts";
import { stdout } from "./screens.ts";
import { trustAndSay } from "./trust.ts";

interface InitFlags extends InstallFlags {
  dryRun?: boolean;
  yes?: boolean;
}

export async function init(flags: InitFlags): Promise<number> {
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
  if (config) printTranslations(translations);
  if (config && !config.packages?.length && ![...config.tools.values()].some(Boolean))
    throw new UserError(
      "nothing of the old hook could be translated, so nothing was changed",
      "Write those tools into .tidyhook.yml, and run `tidyhook install`.",
    );
  const { file, remarks } = await triedConfig(invocation, projectFiles, plan, flags);

  const old = hookOwners(repo, projectFiles.prefix, file?.text, flags);
  const { managers } = old;
  const needsSwitch = !old.active?.callsUs && (managers.length > 0 || translations.length > 0);
  const obstacle = needsSwitch ? plan.obstacle : undefined;
  const takesSteps = !!flags.yes && !obstacle && !old.active?.callsUs;
  const change =
    needsSwitch || takesSteps ? await planSwitch(repo, projectFiles, old, translations) : undefined;
  const blocking = takesSteps ? undefined : old.blocking;
  const hooks = [...(config?.tools.values() ?? [])].flatMap((options) =>
    asStrings(options && options.hook),
  );
  const replaced = takesSteps ? old.all : [];
  const refusal = refusalOf(repo, ["pre-commit", ...hooks], managers, replaced, flags);
  if (takesSteps && refusal && !flags.dryRun)
    throw new UserError(
      `${refusal}, so nothing was changed`,
      isOutside(repo)
        ? "Add --force to install there all the same."
        : "Add --chain to keep that hook running before tidyhook, or --force to move it aside.",
    );

  const ofSwitch = takesSteps && change ? await switchFiles(repo, projectFiles, index, change) : [];
  const settings = [...plan.files, ...(file ? [file] : [])];
  const files = [...new Map([...settings, ...ofSwitch].map((each) => [each.path, each])).values()];
  const rows = fileRows(projectFiles, files, !!flags.dryRun);
  if (!flags.dryRun) await writePlanned(invocation, files);
  const verb = flags.dryRun ? "would stage" : "staged";
  const what = ofSwitch.length > 0 ? "these changes" : "these settings";
  announce(stdout, files.length === 0 ? "the settings are there already" : `${verb} ${what}`);
  stdout.inform(rows);
  const tarball = takesSteps ? undefined : await tarballAtRisk(repo, projectFiles);
  stdout.print(advice(stdout, [...remarks, tarball && tarballAdvice(tarball)]));

  const leavesHooks = !takesSteps && (old.active ?? blocking);
  if (flags.dryRun) {
    const outcome = refusal ? `install no hook, as ${refusal}` : "install the hook";
    announce(stdout, `would ${leavesHooks ? "leave the old hooks" : outcome}; nothing was changed`);
  } else if (leavesHooks) await trustAndSay(await openProject(invocation));
  else await installInto(await openProject(invocation), flags, takesSteps ? replaced : undefined);

  if (change) printSwitch(change, old, { takesSteps, isLeftOut: !!config && !!obstacle });
  if (flags.dryRun) return EXIT.fine;
  if (flags.yes && obstacle) throw obstacle;
  if (blocking) {
    const keep =
      old.active &&
      ` Or keep it. Add \`${commandFor(repo, "pre-commit")}\` to ${old.active.file}, in place of what it runs now; then each teammate has to run \`tidyhook trust\`.`;
    throw new UserError(
      `${blocking} still runs the hooks here, so none was installed`,
      `Take the steps above${obstacle ? "" : ", or have `tidyhook init --yes` take them"}.${keep ?? ""}`,
    );
  }
  const next = change?.removal
    ? "Then stage package.json and the lock file, and commit as usual."
    : "Now commit as usual.";
  if (takesSteps || !change) stdout.inform(advice(stdout, [next]));
  return EXIT.fine;
}

/** The config as it is to be written, once its tools have been tried on the project. */
async function triedConfig(
  invocation: Invocation,
  projectFiles: ProjectFiles,
  { config, files, translations, remarks }: Plan,
  { dryRun }: InitFlags,
): Promise<{ file?: PlannedFile; remarks: string[] }> {
  if (!config) return { remarks };
  if (dryRun)
    announce(
      stdout,
      "trying the tools on a few files, which runs the project's code in their configs",
    );
  const trial = await tryOut(invocation, [...files, configFile(config)], projectFiles.paths);
  // A team's own hook stays as it was, however untidy the code is.
  const oldCodeOptions = translations.length === 0 ? [...trial.oldCodeOptions] : [];
  for (const [name, options] of oldCodeOptions)
    config.tools.set(name, { ...(config.tools.get(name) || {}), ...options });

  const file = configFile(config);
  // The text of a config that was there before is the team's own.
  if (file.text && !config.existing)
    file.text = await inHouseStyle(invocation, file.path, file.text);
  const names = oldCodeOptions.map(([name]) => name);
  const ofOldCode = names.length > 0 ? [oldCodeAdvice(names, trial.isUnfinished)] : [];
  return { file, remarks: [...remarks, ...trial.remarks, ...ofOldCode] };
}

function oldCodeAdvice(tools: readonly string[], isAssumed = false): string {
  return `${isAssumed ? "The code may not be" : "Most of the code is not"} tidy yet, so ${tools.join(" and ")} will leave old lines and old findings alone. To tidy everything later, run \`tidyhook fix\`, commit that, and list the commit in .git-blame-ignore-revs.`;
}

const tarballAdvice = (path: string): string =>
  `Git takes ${path} for text, and damages it. Add the line \`*.tgz binary\` to .gitattributes, and run \`git add --force --renormalize ${shellQuote(path)}\`.`;

function printSwitch(
  change: Switch,
  { managers, blocking }: HookOwners,
  { takesSteps, isLeftOut }: Record<"takesSteps" | "isLeftOut", boolean>,
): void {
  const install = `install${change.needsForce ? " --force" : ""}`;
  const setsHooksPath = managers.some(({ runsDirectly }) => runsDirectly);
  const unset = "git config --unset core.hooksPath";
  if (takesSteps)
    printSteps("one step is left:", stepsOf({ ...change, edits: [], removedFiles: [] }));
  else {
    const names = managers.map(({ name }) => name).join(" and ");
    const why = names ? `${names} does not take the hooks back` : "teammates get the hook too";
    const first = isLeftOut ? ", first see to what was left out. Then" : "";
    printSteps(`to finish the switch, so that ${why}${first}:`, [
      ...stepsOf(change),
      ...(setsHooksPath ? [`Run, in every clone: ${unset}`] : []),
      ...(blocking ? [`Run: ${ownCommand()} ${install}`] : []),
    ]);
  }
  const isByHand = !change.reachesTeammates || change.needsForce || setsHooksPath;
  const commands = [...(setsHooksPath ? [unset] : []), `tidyhook ${install}`];
  const forTeammates = `Each teammate runs \`${commands.join("` and `")}\` once, after they pull.`;
  stdout.print(advice(stdout, [...change.kept, isByHand ? forTeammates : undefined]));
}
