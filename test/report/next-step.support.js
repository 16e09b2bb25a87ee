import { shell, succeed } from "../support/repository.js";

export const FAILS = { run: shell("echo expected 3; exit 1") };

/** Runs the command in backticks that has these words, as if it were pasted into a shell. */
export function paste(repo, output, words) {
  const command = output.split("`").find((part, i) => i % 2 && part.includes(words));
  return succeed(repo.run(["sh", "-c", command]));
}
