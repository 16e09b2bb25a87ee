/** What `tidyhook doctor` looks at. It changes nothing. */
import { unapproved } from "../config/trust.ts";
import type { Repository } from "../git/repository.ts";
import { readStaged, type Staged } from "../git/staged.ts";
import { hooksNeeded } from "../hooks/install.ts";
import { asUserError } from "../system/errors.ts";
import { shellQuote } from "../system/text.ts";
import { claimsOf } from "../tools/claims.ts";
import type { Member } from "../tools/lineup.ts";
import { isManifest } from "../tools/prettier/config-files.ts";
import { type Project, readProject, Workshop } from "../tools/project.ts";
import { checkHooks } from "./checkup-hooks.ts";
import { SETTINGS_NAMES, unaddedSettings } from "./settings-files.ts";

export interface Check {
  subject: string;
  text: string;
  /** What mends it. Only a problem has this. */
  mend?: string;
}

export async function checkup(repo: Repository): Promise<Check[]> {
  let project: Project;
  try {
    project = await readProject(repo);
  } catch (error) {
    return [...checkHooks(repo, ["pre-commit"]), problem("settings", error)];
  }
  const active = project.members.filter(({ state }) => state !== "off");
  const claims = await claimsOf(active, project.staged.tree);
  const doubtful = (await unapproved(repo, claims)).map(({ tool }) => tool);
  const workshop = new Workshop(project);
  // Even to ask for its version would run what has not been approved.
  const safe = active.filter(({ tool }) => !doubtful.includes(tool.name));
  return [
    ...checkHooks(repo, hooksNeeded(active)),
    ...(await checkSettings(repo, await readStaged(repo), active.length > 0)),
    doubtful.length > 0
      ? {
          subject: "trust",
          text: `not approved: ${doubtful.join(", ")}`,
          mend: "Run `tidyhook trust`.",
        }
      : {
          subject: "trust",
          text: claims.length > 0 ? "nothing new to approve" : "no commands to approve",
        },
    ...(await Promise.all(safe.map((member) => checkTool(workshop, member)))),
  ];
}

async function checkSettings(repo: Repository, staged: Staged, isAnyOn: boolean): Promise<Check[]> {
  const { tree, changes } = staged;
  await Promise.allSettled(SETTINGS_NAMES.map((name) => tree.readSettings(name)));
  const toAdd = (text: string, path: string): Check => ({
    subject: "settings",
    text: `${path} ${text}`,
    mend: `Run \`git add ${shellQuote(path)}\`.`,
  });
  const problems = [
    ...unaddedSettings(repo, staged).map((path) => toAdd("is not committed", path)),
    ...[...tree.editedSettings]
      .filter((path) => !isManifest(path))
      .map((path) => toAdd("has unstaged edits, which do not count", path)),
  ];
  if (problems.length > 0) return problems;
  if (!isAnyOn)
    return [{ subject: "settings", text: "no tool is on", mend: "Run `tidyhook init`." }];
  const fresh = changes.map(({ path }) => path).filter((path) => SETTINGS_NAMES.includes(path));
  const text = fresh.length > 0 ? `staged; commit ${fresh.join(", ")} to share them` : "committed";
  return [{ subject: "settings", text }];
}

async function checkTool(workshop: Workshop, member: Member): Promise<Check> {
  const { name: subject } = member.tool;
  const { version: agreed } = member.options;
  try {
    const version = await (await workshop.open(member)).steps.version?.();
    if (!version) return { subject, text: "ready" };
    if (agreed === undefined || `${version}.`.startsWith(`${agreed.replace(/^v|\.x$/g, "")}.`))
      return { subject, text: version };
    const command = member.tool.installCommand?.(agreed);
    const get = command ? `Run \`${command}\`` : `Install version ${agreed}`;
    const mend = `${get}, or change \`version\` in .tidyhook.yml.`;
    return { subject, text: `is ${version}, but the team agreed on ${agreed}`, mend };
  } catch (error) {
    return problem(subject, error);
  }
}

function problem(subject: string, error: unknown): Check {
  const { message, next, place } = asUserError(error);
  const where = [place.path, place.line].filter(Boolean).join(":");
  return { subject, text: `${where} ${message}`.trim(), mend: next };
}
