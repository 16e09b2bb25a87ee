import path from "node:path";
import { openRepository, type Repository } from "../git/repository.ts";
import { showPathsFrom } from "../report/screen.ts";

export interface Location {
  repo: Repository;
  /** Where the user is. */
  cwd: string;
}

/** Opens the repository, and moves to its top, where git runs hooks and formatters expect to be. */
export async function enterRepository(): Promise<Location> {
  const repo = await openRepository();
  const cwd = process.cwd();
  process.chdir(repo.root);
  // Git has moved a hook to the top already, and says in GIT_PREFIX from where.
  showPathsFrom(cwd === repo.root ? path.join(cwd, process.env.GIT_PREFIX ?? "") : cwd, repo.root);
  return { repo, cwd };
}
