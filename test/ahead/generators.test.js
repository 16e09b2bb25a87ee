// A generator may write ignored files, which later tools read, and which no result has.
import { expect, test } from "vitest";
import { PROJECT, repositoryWith, shell, succeed, until } from "../support/repository.js";
import { serverStatus } from "../support/warm-server.js";

const PATIENT = { NODE_OPTIONS: `--require=${PROJECT}/test/support/patient.cjs` };
const settled = (repo) =>
  until(async () => (await serverStatus(repo)).ahead?.startsWith("waiting"));

test.each([
  ["generator", { ahead: false }, {}],
  ["reader", {}, { ahead: false }],
])("ignored output is there when only the %s has ahead: false", async (_, first, second) => {
  const tools = {
    generator: { run: shell("echo >made"), "on-change": "stage", ...first },
    reader: { include: "a", lint: shell("! [ -e made ]"), ...second },
  };
  const repo = repositoryWith(tools, { ".gitignore": "made\n" }).with(PATIENT);
  succeed(repo.tidyhook("warm", "on", "--ahead"));
  await settled(repo);
  await settled(repo.stage({ a: "a\n" }));
  expect([repo.tryCommit().status, repo.with({ CI: "true" }).tryCommit().status]).toEqual([1, 1]);
});
