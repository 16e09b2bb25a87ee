import { expect, test } from "vitest";
import { COUNT, runsOf, settled, workingAhead } from "../support/ahead.js";
import { shell } from "../support/repository.js";

test("the commit uses what was done at low priority after git add", async () => {
  const tools = {
    up: { include: "*.txt", fix: shell(`${COUNT}; sed -i s/a/A/ "$@"`) },
    tests: { run: shell(`${COUNT}; echo a.txt:1: odd`) },
  };
  const repo = await workingAhead(tools);
  const before = repo.stage({ "a.txt": "a\n" }).state();
  await settled(repo);
  expect({ runsOf: runsOf(repo).map((nice) => nice > 0), state: repo.state() }).toEqual({
    runsOf: [true, true],
    state: before,
  });
  expect(repo.commit().output).toMatch(/a\.txt +up[^]*a\.txt:1 +tests +odd/);
  await settled(repo);
  expect({ committed: repo.committed("a.txt"), runs: runsOf(repo).length }).toEqual({
    committed: "A\n",
    runs: 2,
  });
});

test("in the background nothing runs in place, without trust, or with ahead: false", async () => {
  const run = shell(COUNT);
  const repo = await workingAhead({ real: { run, "in-place": true }, port: { run, ahead: false } });
  await settled(repo.stage({ a: "" }));
  await settled(repo.stage({ ".tidyhook.yml": JSON.stringify({ tools: { fresh: { run } } }) }));
  expect(runsOf(repo)).toEqual([]);
});
