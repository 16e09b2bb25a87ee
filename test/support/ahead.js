import { onTestFinished } from "vitest";
import { PROJECT, repositoryWith, succeed, until } from "./repository.js";
import { serverStatus } from "./warm-server.js";

export const PATIENT = { NODE_OPTIONS: `--require=${PROJECT}/test/support/patient.cjs` };

/** A line of shell that notes a run, with its priority. */
export const COUNT = 'echo "$(nice)" >>"$HOME/runs"';
export const runsOf = (repo) =>
  repo.exists("../home/runs") ? repo.disk("../home/runs").trimEnd().split("\n") : [];

/** Waits until the server has dealt with all that was staged. */
export const settled = (repo) =>
  until(async () => (await serverStatus(repo)).ahead?.startsWith("waiting"));

export async function workingAhead(tools, files, prepare = () => undefined) {
  const repo = repositoryWith(tools, files).with(PATIENT);
  prepare(repo);
  succeed(repo.tidyhook("warm", "on", "--ahead"));
  // Otherwise a run in the background may write into the sandbox while that is removed.
  onTestFinished(() => repo.tidyhook("warm", "off"));
  await settled(repo);
  return repo;
}

/** How many runs `action` has added. */
export function runsDuring(repo, action) {
  const before = runsOf(repo).length;
  action();
  return runsOf(repo).length - before;
}
