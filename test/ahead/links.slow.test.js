// Inputs that change while no watched file is written: a link leads elsewhere, or a missing place appears.
import fs from "node:fs";
import { expect, test } from "vitest";
import { PATIENT, settled } from "../support/ahead.js";
import { repositoryWith, shell, succeed } from "../support/repository.js";

function link(repo, name, target) {
  fs.rmSync(repo.path(name), { force: true });
  fs.symlinkSync(repo.path(target), repo.path(name));
}

const SEES = `{ on-path; chosen; late; cat .env node_modules/p/word shared ../node_modules/word; } >a.txt; echo >>"$HOME/runs"`;
const CHANGES = {
  "a directory on PATH": (repo) => link(repo, "../current", "../new/path"),
  "the second link to a program": (repo) => link(repo, "../alternative", "../new/chosen"),
  "a new directory on PATH": (repo) => repo.write({ "../late/late": "#!/bin/sh\necho new\n" }),
  "an ignored link": (repo) => link(repo, ".env", "../new/word"),
  "the second link to a package": (repo) => link(repo, "../global", "../new"),
  "the target of a tracked link": (repo) => repo.write({ "../elsewhere/word": "new\n" }),
  "new packages above": (repo) => repo.write({ "../node_modules/word": "new\n" }),
};

test("a commit sees where links lead now", { timeout: 600_000 }, async () => {
  const tools = { sees: { include: "a.txt", fix: shell(SEES) } };
  const base = repositoryWith(tools, { ".gitignore": ".env\n" });
  const PATH = `${base.top}/late:${base.top}/current:${base.env.PATH}`;
  const repo = base.with({ ...PATIENT, PATH }).standIn("late", "echo old");
  for (const age of ["old", "new"]) {
    const program = `#!/bin/sh\necho ${age}\n`;
    repo.at(`../${age}`).write({ "path/on-path": program, chosen: program, word: `${age}\n` });
  }
  repo.write({ "../elsewhere/word": "old\n", "node_modules/other/a": "" });
  for (const [name, target] of Object.entries({
    "../current": "../old/path",
    "../alternative": "../old/chosen",
    "../bin/chosen": "../alternative",
    ".env": "../old/word",
    "../global": "../old",
    "node_modules/p": "../global",
    shared: "../elsewhere/word",
  }))
    link(repo, name, target);
  repo.git("add", "shared");
  succeed(repo.seed({}).tidyhook("trust"));
  succeed(repo.tidyhook("warm", "on", "--ahead"));
  await settled(repo);

  const count = (text) => text.match(/new/g)?.length ?? 0;
  await settled(repo.stage({ "a.txt": "\n" }));
  repo.commit();
  expect(repo.disk("../home/runs")).toBe("\n");
  for (const [i, [name, change]] of Object.entries(CHANGES).entries()) {
    await settled(repo.stage({ "a.txt": `${i}\n` }));
    change(repo);
    repo.stage({}).tryCommit();
    expect.soft(count(repo.staged("a.txt")), name).toBe(i + 1);
  }
});
