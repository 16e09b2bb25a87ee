import path from "node:path";
import { openRepository, repositoryOfFile } from "../git/repository.ts";
import { Invocation } from "../invocation.ts";
import { setOwnCommand } from "../report/own-command.ts";
import { showPathsFrom } from "../report/screen.ts";
import { assertSupportedSystem } from "../system/platform.ts";
import { findOwnCommand } from "./find-own-command.ts";
import { intentOf } from "./intent.ts";

/** `resolve --continue` has several invocations, one after the other. */
let current: Invocation | undefined;
let startedIn: string | undefined;

/**
 * Opens the repository, and moves to its top, where git runs hooks and formatters expect to be.
 * The invocation is closed however the process exits.
 */
export async function enterRepository(
  command: string,
  flags?: { cache?: boolean },
  /** If given, this file's repository is preferred to the repository of the current directory. */
  file?: string,
): Promise<Invocation> {
  assertSupportedSystem();
  const cwd = (startedIn ??= process.cwd());
  const repo =
    (file === undefined
      ? undefined
      : await repositoryOfFile(path.resolve(cwd, file), process.env)) ??
    (await openRepository(process.cwd(), process.env));
  process.chdir(repo.root);
  // Git has moved a hook to the top already, and says in GIT_PREFIX from where.
  const ofUser = cwd === repo.root ? path.resolve(cwd, process.env.GIT_PREFIX ?? "") : cwd;
  showPathsFrom(ofUser, repo.root);
  setOwnCommand(() => findOwnCommand(repo.root, ofUser, process.env));
  if (!current) process.once("exit", () => current?.close());
  return (current = new Invocation(repo, cwd, intentOf(command, process.env), flags));
}
