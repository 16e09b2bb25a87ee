/** Shows a tool's failure while slower tools still run. */
import type { Invocation } from "../invocation.ts";
import { printEarly } from "../report/text.ts";
import type { Report, ReportedFinding } from "../report/report.ts";
import type { Screen } from "../report/screen.ts";
import { asUserError } from "../system/errors.ts";
import { namesOfRunningTools } from "./progress.ts";

/** Tools that end within this time of each other share one list. */
const WAIT_MS = 500;

/**
 * The key has no line number, which may still move. It also leaves out a message that may still gain the name
 * of a pushed branch.
 */
const keyOf = ({ tool, path, message, detail, line }: ReportedFinding): string =>
  JSON.stringify([tool, path, line || detail === undefined ? message : "", detail]);

/** Runs `run`, and marks the findings of the report that were printed early as shown. */
export async function showingFailuresEarly(
  invocation: Invocation,
  screen: Screen,
  run: () => Promise<Report>,
): Promise<Report> {
  const shown: string[] = [];
  let isOver = false;

  async function show(locate: () => Promise<ReportedFinding[]>): Promise<void> {
    const findings = isOver ? [] : await locate();
    const running = namesOfRunningTools();
    if (isOver) return;
    if (running.length === 0) showSoon(() => Promise.resolve(findings));
    else shown.push(...printEarly(screen, findings, running).map(keyOf));
  }
  function showSoon(locate: () => Promise<ReportedFinding[]>): void {
    setTimeout(() => void show(locate).catch(asUserError), WAIT_MS).unref();
  }

  invocation.onFailure = showSoon;
  const report = await run().finally(() => (isOver = true));
  const findings = report.findings.map((finding) => {
    const at = shown.length > 0 ? shown.indexOf(keyOf(finding)) : -1;
    if (at >= 0) shown.splice(at, 1);
    return at < 0 ? finding : { ...finding, isShown: true };
  });
  return { ...report, findings };
}
