/** What pre-commit and prek print: a line for each hook, and below some lines the hook's output. */

/**
 * Both programs fill the line with dots. The minimum width keeps a hook's own `test...Passed` from matching.
 */
const STATUS_LINE = /^(?=.{60}).*\.{3}(?:\([^()]*\))?(Passed|Skipped|Failed)$/;
/** prek's heading for a directory's hooks, and pre-commit's words on its first run. */
const HEADING = /^[\u2713\u00d7] \S/;
const PROGRESS =
  /^\[INFO\] (Initializing environment|Installing environment|Once installed|This may take)/;

/** Lines that belong to no hook stay: they may say why the program itself has failed. */
export function withoutPassedHooks(output: string): string {
  const lines = output.split("\n");
  let isOfPassed = false;
  const kept = lines.filter((line, i) => {
    const status = STATUS_LINE.exec(line)?.[1];
    const next = lines[i + 1] ?? "";
    if (status) {
      isOfPassed = status !== "Failed" && /^ *- hook id: /.test(next);
      return status === "Failed";
    }
    if (HEADING.test(line) && STATUS_LINE.test(next)) return line.startsWith("×");
    if (/^(An (unexpected )?error has occurred|error: )/.test(line)) isOfPassed = false;
    return !isOfPassed && !PROGRESS.test(line);
  });
  return kept.join("\n").trimEnd();
}
