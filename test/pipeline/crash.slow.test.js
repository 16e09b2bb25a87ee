import fs from "node:fs";
import { expect } from "vitest";
import { testWith } from "../support/needs.js";
import { PROJECT, repository, TIDY, until, UNTIDY } from "../support/repository.js";
import { sabotage } from "../support/sabotage.js";

/** `npm run test:long` strikes at every step of every way to commit; by default, fewer. */
const IS_LONG = process.env.LONG === "1";
const WAYS = [[], ["-a"], ["full.js", "part.js"], ["--amend"], ["-i", "full.js"]];
const RUNS = IS_LONG
  ? ["kill", "full"].flatMap((strike) => WAYS.map((way) => [strike, way, 1]))
  : [
      ["kill", WAYS[0], 1],
      ["kill", WAYS[2], 5],
      ["full", WAYS[0], 1],
    ];

const [OLD, NEW] = [`${UNTIDY}let  unstaged\n`, `${TIDY}let unstaged;\n`];

testWith("setsid").each(RUNS)(
  "%s at each write of git commit %j",
  { timeout: 900_000 },
  async (strike, way, stride) => {
    const model = repository().seed({ "full.js": "", "part.js": "" });
    model.stage({ "full.js": UNTIDY, "part.js": UNTIDY }).write({ "part.js": OLD });
    const struck = [];
    for (let step = 1; ; step += stride) {
      const repo = model.at(`../${step}`);
      fs.cpSync(model.root, repo.root, { recursive: true });
      fs.rmSync(`${repo.env.HOME}/struck`, { force: true });
      const env = sabotage({ STRIKE: strike, STRIKE_AT: String(step) });
      // A kill takes git with it where git holds no lock of its own; `setsid` spares it otherwise.
      const holdsLock = way.some((arg) => arg !== "--amend");
      if (holdsLock)
        repo.write({
          ".git/hooks/pre-commit": `#!/bin/sh\nexec setsid -w node ${PROJECT}/bin/tidyhook.js pre-commit\n`,
        });
      const { output } = await repo.with(env).start(["git", "commit", "-m", "Struck", ...way])
        .ended;
      if (!repo.exists("../home/struck")) break;
      const where = repo.disk("../home/struck");
      struck.push(where);

      await until(() => !repo.exists(".git/index.lock"));
      expect(output, where).not.toContain("bug in tidyhook");
      expect([UNTIDY, TIDY], where).toContain(repo.disk("full.js"));
      expect([OLD, NEW], where).toContain(repo.disk("part.js"));
      expect([UNTIDY, TIDY], where).toContain(repo.staged("full.js"));
      expect(fs.readdirSync(repo.root).sort(), where).toEqual([
        ".git",
        ".prettierrc",
        "full.js",
        "part.js",
      ]);

      if (repo.committed("full.js") === "") repo.commit(...way);
      const takesAll = way.includes("-a") || way.includes("part.js");
      expect(
        {
          "full.js committed": repo.committed("full.js"),
          "part.js committed": repo.committed("part.js"),
        },
        where,
      ).toEqual({ "full.js committed": TIDY, "part.js committed": takesAll ? NEW : TIDY });
      expect([OLD, NEW], where).toContain(repo.disk("part.js"));
    }
    expect(struck.join("\n")).toMatch(
      stride === 1 ? /renameSync .*\/index[^]*renameSync .*part\.js/ : /index/,
    );
    if (IS_LONG) console.log(`${strike}: ${struck.length} strikes`);
  },
);
