import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { PROJECT, repositoryWith, shell, succeed } from "../support/repository.js";

const MISE = `${PROJECT}/test/packages/node_modules/@jdxcode/mise-linux-x64/bin/mise`;
const sets = (name, value = "1") => `[env]\n${name} = "${value}"\n`;
const probe = (directory) =>
  `mise -C ${directory} exec -- sh -c 'echo "$UP,$TOP,$SUB"' || echo refused`;

/** A project whose tool asks mise for its variables at the top, and in sub/. */
function project(options, env = {}) {
  const script = `{ ${probe(".")}; ${probe("sub")}; } 2>/dev/null >"$HOME/said"`;
  const repo = repositoryWith(
    { probe: { lint: shell(script), include: ["*.txt"], ...options } },
    { "mise.toml": sets("TOP"), "sub/mise.toml": sets("SUB"), "sub/a.txt": "a\n" },
  ).with({ MISE_OFFLINE: "1", MISE_DISABLE_UPDATE_WARNING: "1", ...env });
  fs.symlinkSync(MISE, repo.path("../bin/mise"));
  const said = (result) => succeed(result) && repo.disk("../home/said");
  return {
    repo,
    trust: (...args) => succeed(repo.run(["mise", "trust", ...args])),
    byHand: () => said(repo.run(shell(script))),
    inCopy: () => said(repo.tidyhook("check", "sub/a.txt")),
  };
}

describe.runIf(process.platform === "linux" && process.arch === "x64")("mise", () => {
  test.each([{}, { tree: false }])("trusts in a copy what it trusts by hand: %j", (options) => {
    const { repo, trust, byHand, inCopy } = project(options);
    const steps = [
      () => undefined,
      () => trust("mise.toml"),
      () => repo.write({ "../home/mise.toml": sets("UP", "home") }),
      () => trust("--ignore", "sub/mise.toml"),
      () => repo.write({ "../mise.toml": sets("UP") }),
      () => trust("../mise.toml"),
    ];
    const answers = steps.map((step) => {
      step();
      const expected = byHand();
      expect(inCopy(), String(step)).toBe(expected);
      return expected;
    });
    expect(new Set(answers).size).toBeGreaterThan(2);
  });

  test("reads the global config for a project in the home directory", () => {
    const { repo } = project({});
    const atHome = repo.with({ HOME: repo.path("..") });
    repo.write({ "../.config/mise/config.toml": sets("UP") });
    succeed(atHome.run(["mise", "trust", "mise.toml"]));
    succeed(atHome.tidyhook("check", "sub/a.txt"));
    expect(repo.disk("../said")).toMatch(/^1,1,\n/);
  });

  test("in paranoid mode, refuses staged text that was not trusted", () => {
    const { repo, trust, byHand, inCopy } = project({}, { MISE_PARANOID: "1" });
    trust("mise.toml");
    expect({ byHand: byHand(), inCopy: inCopy() }).toEqual({
      byHand: ",1,\nrefused\n",
      inCopy: ",1,\nrefused\n",
    });
    repo
      .stage({ "mise.toml": sets("TOP", "2"), "b.txt": "b\n" })
      .write({ "mise.toml": sets("TOP") });
    repo.commit();
    expect(repo.disk("../home/said")).toBe("refused\nrefused\n");
  });
});
