/** What `tidyhook doctor` looks at. It changes nothing. */
import { unapproved } from "../config/trust.ts";
import { TRY_RESOLVE } from "../git/operation.ts";
import type { Repository } from "../git/repository.ts";
import { type Index, readIndex } from "../git/read-index.ts";
import { hooksNeeded } from "../install/install.ts";
import type { Invocation } from "../invocation.ts";
import { openStep } from "../project/steps.ts";
import { type Project, readProject } from "../project/project.ts";
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import { SETTINGS_NAMES, unaddedSettings } from "../project/settings-files.ts";
import { commandsToTrust } from "../project/trusted-commands.ts";
import { asUserError } from "../system/errors.ts";
import { jsonError } from "../system/json.ts";
import { packageManagerOf } from "../system/package-manager.ts";
import { isOlder, shellQuote } from "../system/text.ts";
import { withTimeLimit } from "../system/time-limit.ts";
import { isManifest } from "../tools/prettier/config-files.ts";
import type { Check } from "./check.ts";
import { checkHooks } from "./hooks.ts";
import { idleSettings } from "./idle-settings.ts";
import { runOnSample } from "./sample.ts";

const FILES_PER_TOOL = 2;
const TRIAL_MS = 20_000;

export async function diagnose(invocation: Invocation): Promise<Check[]> {
  const { repo } = invocation;
  let project: Project;
  try {
    project = await readProject(invocation);
  } catch (error) {
    return [...(await checkHooks(repo, ["pre-commit"])), problem("settings", error)];
  }
  const active = project.tools.filter(({ state }) => state !== "off");
  const commands = await commandsToTrust(active, project.index.tree);
  const uncertain = (await unapproved(repo, commands)).map(({ tool }) => tool);

  // Even asking an unapproved tool for its version would run an unapproved command.
  const safe = active.filter(({ tool }) => !uncertain.includes(tool.name));
  const versions = await Promise.all(safe.map((configured) => checkTool(project, configured)));
  const found = safe.filter((_, i) => !versions[i]?.fix);
  const trial = runOnSample(
    { ...project, tools: found },
    project.index.tree.paths(),
    FILES_PER_TOOL,
  );
  const { problems = [] } = (await withTimeLimit(TRIAL_MS, trial)) ?? {};
  return [
    ...(await checkHooks(repo, hooksNeeded(active))),
    ...(await checkSettings(repo, await readIndex(repo), active.length > 0)),
    uncertain.length > 0
      ? {
          subject: "trust",
          text: `not approved: ${uncertain.join(", ")}`,
          fix: "Run `tidyhook trust`.",
        }
      : {
          subject: "trust",
          text: commands.length > 0 ? "nothing new to approve" : "no commands to approve",
        },
    ...(project.index.unmerged.length > 0
      ? [{ subject: "index", text: `has unmerged files. ${TRY_RESOLVE}`, isWarning: true }]
      : []),
    ...(await idleSettings(project)),
    ...versions.filter(({ subject }) => !problems.some((problem) => problem.subject === subject)),
    ...problems,
  ];
}

async function checkSettings(repo: Repository, index: Index, isAnyOn: boolean): Promise<Check[]> {
  const { tree, changes } = index;
  await Promise.allSettled(SETTINGS_NAMES.map((name) => tree.readSettings(name)));
  const toAdd = (text: string, path: string): Check => ({
    subject: "settings",
    text: `${path} ${text}`,
    fix: `Run \`git add ${shellQuote(path)}\`.`,
  });
  const manifest = await tree.readSettings("package.json").catch(() => undefined);
  const invalid = manifest === undefined ? undefined : jsonError("package.json", manifest);
  const problems = [
    ...(invalid ? [problem("settings", invalid)] : []),
    ...unaddedSettings(repo, index).map((path) => toAdd("is not committed", path)),
    ...[...tree.editedSettings]
      .filter((path) => !isManifest(path))
      .map((path) => toAdd("has unstaged edits, which do not count", path)),
  ];
  if (problems.length > 0) return problems;
  if (!isAnyOn)
    return [{ subject: "settings", text: "no tool is on", fix: "Run `tidyhook init`." }];
  const fresh = changes.map(({ path }) => path).filter((path) => SETTINGS_NAMES.includes(path));
  const text = fresh.length > 0 ? `staged; commit ${fresh.join(", ")} to share them` : "committed";
  return [{ subject: "settings", text }];
}

async function checkTool(project: Project, configured: ConfiguredTool): Promise<Check> {
  const { name: subject } = configured.tool;
  const { version: agreed } = configured.options;
  try {
    const version = await (await openStep(project, configured)).version?.();
    if (!version) return { subject, text: "ready" };
    const { oldestVersion = "0" } = configured.tool;
    if (isOlder(version, oldestVersion)) {
      const text = `is ${version}, but the oldest supported version is ${oldestVersion}`;
      return { subject, text, fix: `Install version ${oldestVersion} or later.` };
    }
    if (agreed === undefined || `${version}.`.startsWith(`${agreed.replace(/^v|\.x$/g, "")}.`))
      return { subject, text: version };
    const manager = packageManagerOf(project.repo.root, configured.options.cwd);
    const command = configured.tool.installCommand?.(agreed, manager);
    const get = command ? `Run \`${command}\`` : `Install version ${agreed}`;
    const fix = `${get}, or change \`version\` in .tidyhook.yml.`;
    return { subject, text: `is ${version}, but the team agreed on ${agreed}`, fix };
  } catch (error) {
    return problem(subject, error);
  }
}

function problem(subject: string, error: unknown): Check {
  const { message, next, location } = asUserError(error);
  const where = [location.path, location.line].filter(Boolean).join(":");
  return { subject, text: `${where} ${message}`.trim(), fix: next };
}
