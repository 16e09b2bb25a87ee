import fs from "node:fs";
import path from "node:path";
import { HOOK_NAMES } from "../config/hook-names.ts";
import { openRepository } from "../git/repository.ts";
import { NoRepositoryError } from "../git/run.ts";
import { HookFile } from "../install/hook-file.ts";
import { ownsHooksPath } from "../install/hook-owners.ts";
import {
  addLfsHooks,
  type HookChange,
  hooksNeeded,
  installHooks,
  isOutside,
} from "../install/install.ts";
import {
  type ConfiguredManager,
  configuredManagers,
  hasLeftoverHooksPath,
  isLeftover,
} from "../install/old-managers.ts";
import { unskippedSettings } from "../project/manifest-skip.ts";
import { openProject, type Project } from "../project/project.ts";
import { EXIT } from "../report/report.ts";
import { printable } from "../report/screen.ts";
import { announce, printError, printWarnings } from "../report/text.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { packageManagerOf } from "../system/package-manager.ts";
import { directoriesAbove, prefixOf } from "../system/paths.ts";
import { assertSupportedSystem } from "../system/platform.ts";
import { shellQuote } from "../system/text.ts";
import type { Finding } from "../tool/finding.ts";
import { PRETTIER_CONFIG_NAMES } from "../tools/prettier/config-files.ts";
import { enterRepository } from "./enter-repository.ts";
import { stderr, stdout } from "./screens.ts";
import { trustAndSay } from "./trust.ts";

export interface InstallFlags {
  force?: boolean;
  chain?: boolean;
  absolute?: boolean;
  template?: string;
}

/** The scripts that a package manager runs when it installs a project's dependencies. */
const INSTALL_SCRIPTS = /^((pre|post)?(prepare|install))$/;

/** A hook that cannot be installed must not keep a teammate from installing the dependencies. */
export async function install(flags: InstallFlags): Promise<number> {
  try {
    assertSupportedSystem();
    if (flags.template === undefined)
      await installInto(await openProject(await enterRepository("install")), flags);
    else installTemplate(flags.template, flags);
  } catch (error) {
    const isInScript = INSTALL_SCRIPTS.test(process.env.npm_lifecycle_event ?? "");
    if (!isInScript && process.platform !== "win32") throw error;
    const { message, next, location } = asUserError(error);
    // Having no repository is usual in a container, and for a package that is installed from a tarball.
    if (error instanceof NoRepositoryError)
      announce(stdout, `${message}, so no hook was installed`);
    else printError(stderr, new UserError(message, `No hook was installed. ${next}`, location));
  }
  return EXIT.fine;
}

function installTemplate(template: string, flags: InstallFlags): void {
  const { force = false, chain = false, absolute: isPinned = false } = flags;
  const options = { force, chain, isPinned, isShared: true };
  printHookChanges(installHooks(path.resolve(template, "hooks"), ["pre-commit"], options));
}

/** `replaced` are the managers that `init --yes` takes the hooks from. `undo` then gives the hooks back. */
export async function installInto(
  project: Project,
  flags: InstallFlags,
  replaced?: readonly ConfiguredManager[],
): Promise<void> {
  const {
    index,
    tools,
    invocation: { cwd, undo },
  } = project;
  let { repo } = project;
  const { force = false, chain = false, absolute: isPinned = false } = flags;
  if (tools.every(({ state }) => state === "off")) throw nothingIsOn(project);
  const losesHooksPath = hasLeftoverHooksPath(repo) || ownsHooksPath(repo, replaced ?? []);
  if (replaced && new HookFile(repo.hooksDir, "pre-commit").owner !== "ours") {
    const hooksPath = losesHooksPath ? (await repo.config()).get("core.hookspath") : undefined;
    undo.add({ hooks: { hooksPath } });
  }
  if (losesHooksPath) {
    await repo.unset("core.hooksPath");
    repo = await openRepository(repo.root, repo.env);
    announce(stdout, "the old hook manager is gone, so its core.hooksPath was removed");
  }
  const prefix = prefixOf(repo.root, cwd);
  const managers = configuredManagers(repo.root, prefix).filter(
    ({ name }) => !replaced?.some((manager) => manager.name === name),
  );
  const isShared = isOutside(repo);
  if (isShared && !force) {
    // With a relative path, git would run no hook in a linked worktree.
    const useOwn = `git config core.hooksPath ${shellQuote(`${repo.commonDir}/hooks`)}`;
    throw new UserError(
      `the hooks directory is outside this repository, where others may share it\n${repo.hooksDir}`,
      `Use \`tidyhook install --force\` to install there all the same; the hook does nothing in a repository with no settings. Or run \`${useOwn}\`, and install again.`,
    );
  }
  const packageDirectory = directoriesAbove(prefix).find((above) =>
    fs.existsSync(`${repo.root}/${above}node_modules/tidyhook`),
  );
  printHookChanges(
    installHooks(repo.hooksDir, hooksNeeded(tools), {
      force,
      chain,
      isPinned,
      isShared,
      packageDirectory,
      installCommand: packageManagerOf(repo.root, prefix).install,
      isLeftover: (script) => isLeftover(script, managers),
    }),
  );

  if (losesHooksPath) printWarnings(stderr, wokenHooks(repo.hooksDir));
  if (!isShared) printHookChanges(await addLfsHooks(repo, project.scratch));

  await trustAndSay(project);
  printWarnings(stderr, await unskippedSettings(project, index.tree.paths()));
}

/** While `core.hooksPath` was set, git did not look at the hooks in this directory. */
function wokenHooks(directory: string): Finding[] {
  return HOOK_NAMES.map((hook) => new HookFile(directory, hook))
    .filter(({ owner }) => owner === "other")
    .map(({ file }) => ({
      severity: "warning",
      message: `git runs ${file} again, now that core.hooksPath is gone`,
      next: "Remove the file if it is not wanted.",
    }));
}

export function printHookChanges(changes: readonly HookChange[]): void {
  // Never wrapped: a path cannot be used if it is split across lines.
  stdout.inform(
    changes.map(
      ({ verb, file }) =>
        `${stdout.colors.bold(stdout.colors.green("tidyhook:"))} ${verb} ${printable(file)}`,
    ),
  );
}

export function nothingIsOn({ repo, tools, settings }: Project): UserError {
  const rows = [
    [".prettierrc", "prettier (any of its config files will do)"],
    ...tools.flatMap(({ tool }) => tool.settingsFiles?.map((file) => [file, tool.name]) ?? []),
    [".tidyhook.yml", "any other tool"],
  ];
  const untracked = PRETTIER_CONFIG_NAMES.find(
    (name) => name.includes("prettier") && fs.existsSync(`${repo.root}/${name}`),
  );
  const config = settings.shared.at(-1);
  const orByName = config ? `, or name a tool in ${config.path}` : "";
  return new UserError(
    [
      "no tool is turned on. These files do that, once they are staged:",
      ...rows.map(([file = "", tool = ""]) => `${file.padEnd(23)}${tool}`),
    ].join("\n"),
    untracked
      ? `${untracked} is not committed: run \`git add ${untracked}\`, and try again.`
      : `Run \`tidyhook init\` to write the ones that fit this repository${orByName}.`,
  );
}
