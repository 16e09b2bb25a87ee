import fc from "fast-check";
import { repository } from "../support/repository.js";

export const FIX = ["fix", "--commits", "--since", "main"];
export const id = (repo, name) => repo.git("rev-parse", name).trim();

/** A branch with a commit for each set of files. */
export function branch(commits, repo = repository()) {
  repo.git("checkout", "-q", "-b", "topic");
  for (const files of commits) repo.seed(files);
  return repo;
}

export const name = fc.constantFrom("a.txt", "b.txt", "d/c.txt", "d/e/f.txt", "old.txt");
