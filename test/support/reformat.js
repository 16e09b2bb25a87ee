import { expect } from "vitest";
import { repository } from "./repository.js";

export const OLD = "one( 1 )\ntwo( 2 )\nthree( 3 )\nfour( 4 )\nfive( 5 )\n";
export const NEW = "one(1);\ntwo(2);\nthree(3);\nfour(4);\nfive(5);\n";

/** Main has been reformatted, and then changed by `theirs`. `topic` is checked out, and has no settings yet. */
export function reformatted(commits, theirs = NEW.replace("5", "50"), files = {}) {
  const repo = repository({ "a.js": OLD, ...files }, { install: false });
  repo.git("branch", "topic");
  repo.seed({ ".prettierrc": "{}\n", "a.js": theirs }).git("checkout", "-q", "topic");
  for (const each of commits) repo.seed(each);
  return repo;
}

export const stop = (repo, ...args) => expect(repo.run(["git", ...args]).status).toBe(1);
export const MINE = { "a.js": OLD.replace("1", "10") };
export const BOTH = NEW.replace("1", "10").replace("5)", "50)");
