// The program's own functions on a real repository, without the time that Node takes to start.
import { intentOf } from "../../lib/cli/intent.ts";
import { openRepository } from "../../lib/git/repository.ts";
import { Invocation } from "../../lib/invocation.ts";
import { inspect } from "../../lib/pipeline/pipeline.ts";
import { openProject } from "../../lib/project/project.ts";
import { openSteps } from "../../lib/project/steps.ts";
import { indexSource } from "../../lib/sources/index-source.ts";
import { asUserError } from "../../lib/system/errors.ts";

async function withProject({ root, env }, work) {
  const invocation = new Invocation(await openRepository(root, env), root, intentOf("check", env));
  try {
    return await work(await openProject(invocation));
  } finally {
    invocation.close();
  }
}

/** The findings of `check --staged`. Only for tools that start no worker. */
export const findingsOf = (repo) =>
  withProject(repo, async (project) => {
    const report = await inspect(project, await openSteps(project), indexSource(project));
    return report.findings;
  });

/** Why the staged settings are refused, as "path:line: cause", with the next step on a second line. */
export const settingsError = (repo) =>
  withProject(repo, () => "").catch((error) => {
    const { location, message, next } = asUserError(error);
    return `${[location.path, location.line].filter(Boolean).join(":")}: ${message}\n${next}`;
  });
