// A generator may write ignored files, which later tools read, and which no result has.
import { expect, test } from "vitest";
import { COUNT, PATIENT, runsDuring, settled, workingAhead } from "../support/ahead.js";
import { repositoryWith, shell, succeed } from "../support/repository.js";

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
  expect({
    ahead: repo.tryCommit().status,
    cold: repo.with({ CI: "true" }).tryCommit().status,
  }).toEqual({ ahead: 1, cold: 1 });
});

test.each([
  ["new", {}],
  ["in place of a copy", { made: "old\n" }],
])("a generator runs again for a later tool that has no result: output %s", async (_, ignored) => {
  const tools = {
    generator: { run: shell(`${COUNT}; echo new >made`), "on-change": "stage" },
    reader: { run: shell(': "$TIDYHOOK_ROOT"; grep -q new made') },
  };
  const repo = await workingAhead(tools, { ".gitignore": "made\n" }, (it) => it.write(ignored));
  await settled(repo.stage({ a: "" }));
  expect(runsDuring(repo, () => repo.commit())).toBe(0);
  await settled(repo.stage({ b: "" }));
  expect(runsDuring(repo, () => repo.write({ notes: "" }).commit())).toBe(1);
});

test("a check's result goes when the inputs of the generator before it change", async () => {
  const tools = {
    generator: { run: shell('cp "$TIDYHOOK_ROOT/notes" made'), "on-change": "stage" },
    reader: { run: shell("! grep BAD made") },
  };
  const repo = await workingAhead(tools, { ".gitignore": "made\n", notes: "" });
  await settled(repo.stage({ a: "" }));
  expect(repo.write({ notes: "BAD\n" }).tryCommit().status).toBe(1);
});

test.each([
  [".cache/out", 1],
  [".tmp/out", 1],
  ["logs/out.log", 1],
  ["node_modules/.cache/out", 0],
  [".mypy_cache/out", 0],
])("for a tool with ahead: false, a generator of %s has %i more runs", async (file, runs) => {
  const directory = file.replace(/\/[^/]+$/, "");
  const code = `${COUNT}; mkdir -p ${directory}; cp a ${file}`;
  const tools = {
    generator: { run: shell(code), "on-change": "stage" },
    reader: { run: shell(runs > 0 ? `grep -q new ${file}` : "true"), ahead: false },
  };
  const repo = await workingAhead(tools, { ".gitignore": `${file.split("/")[0]}\n` });
  await settled(repo.stage({ a: "new\n" }));
  expect(runsDuring(repo, () => repo.commit())).toBe(runs);
});
