import fs from "node:fs";
import { expect } from "vitest";
import { repositoryWith, succeed } from "../support/repository.js";

/** A repository with a preset on, and a package of test/packages, or of ours, installed. */
export function withPackage(tool, name, files, options = {}) {
  const repo = repositoryWith({ [tool]: options }, { ".gitignore": "node_modules\n", ...files });
  return repo.install(name, name === "eslint" ? { from: "." } : {});
}

/** Commits `files`, and expects what `command` makes of them in a copy of the real tree. */
export function expectSameAs(repo, command, files, { changes }) {
  repo.stage(files);
  const copy = repo.at("../copy");
  fs.cpSync(repo.root, copy.root, { recursive: true, verbatimSymlinks: true });
  succeed(copy.run(["sh", "-c", `PATH=$PWD/node_modules/.bin:$PATH; ${command}`]));
  const { output } = repo.commit();
  const names = Object.keys(files);
  expect(names.map((name) => repo.committed(name))).toEqual(names.map((name) => copy.disk(name)));
  expect(names.filter((name) => repo.committed(name) !== files[name])).toEqual(changes);
  expect(output).not.toContain("warning");
  expect(repo.isClean()).toBe(true);
}

export function expectFinding(repo, files, finding) {
  const before = repo.stage(files).state();
  const { status, output } = repo.tidyhook("pre-commit");
  expect(output).toMatch(finding);
  expect(output).not.toContain(repo.env.TMPDIR);
  expect({ status, state: repo.state() }).toEqual({ status: 1, state: before });
}

export const ESLINT = {
  "eslint.config.mjs": `import rules from "./rules.mjs"; export default [{ ignores: ["gen/"] }, { rules }];`,
  "rules.mjs": `export default { "prefer-const": 2, "no-undef": 2, "no-debugger": 1 };`,
};
