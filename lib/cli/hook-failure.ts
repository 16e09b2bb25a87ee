/** What a hook says when it stops git. */
import type { ConfiguredTool } from "../project/resolve-tools.ts";
import type { Report } from "../report/report.ts";
import { shownPath } from "../report/screen.ts";
import type { FailureText } from "../report/text.ts";
import { readText } from "../system/optional-files.ts";
import { shellQuote } from "../system/text.ts";
import { isFailure } from "../tool/finding.ts";
import type { HookEvent } from "../tool/tool.ts";

export function failureTextFor(
  event: HookEvent,
  tools: readonly ConfiguredTool[],
  report: Report,
): FailureText {
  const { hook } = event;
  const { isWritten, findings, files } = report;
  if (hook.startsWith("post-")) return { failure: `${hook} failed; git's own work is done` };
  const count = findings.filter(isFailure).length + (isWritten ? 0 : files.length);
  const ending = `${count === 1 ? "this" : "these"}, or ${howToSkip(tools, report)}.`;
  if (hook === "pre-commit") {
    const failure = isWritten ? "commit stopped" : "commit stopped; nothing was changed";
    return { failure, next: `Fix and stage ${ending}` };
  }
  const action =
    /^pre-(push|rebase)$/.exec(hook)?.[1] ?? (hook.includes("commit") ? "commit" : undefined);
  return {
    failure: action ? `${action} stopped` : `stopped by the ${hook} hook`,
    next: `Fix ${ending}`,
    retry: howToRetry(event),
  };
}

function howToSkip(
  tools: readonly ConfiguredTool[],
  { findings, files, isWritten }: Report,
): string {
  const names = new Set([
    ...findings.filter(isFailure).map(({ tool = "" }) => tool),
    ...(isWritten ? [] : files.flatMap((file) => file.tools)),
  ]);
  const maySkip = (name: string): boolean =>
    /^[^\s,]+$/.test(name) &&
    !tools.some(({ tool, options }) => tool.name === name && options.required);
  if (names.size === 0 || ![...names].every(maySkip))
    return "skip the hook once with NO_TIDYHOOK=1";
  const what = names.size === 1 ? "tool" : "tools";
  return `skip the ${what} once with SKIP=${shellQuote([...names].join())}`;
}

/** Git throws a refused message away when the next commit starts. */
export function howToRetry({
  hook,
  args: [file],
}: Pick<HookEvent, "hook" | "args">): string | undefined {
  if (hook !== "commit-msg" || !file) return undefined;
  const [text = ""] = (readText(file) ?? "").split(/^. -+ >8 -+$/m);
  // With no editor, git has added no comments, so a line that starts with # is the user's.
  const hasOwnHashes = process.env.GIT_EDITOR === ":" && /^#/m.test(text);
  if (!hasOwnHashes && !/^[^\S\n]*[^#\s]/m.test(text)) return undefined;
  const command = `git commit -e${hasOwnHashes ? " --cleanup=scissors" : ""} -F ${shellQuote(shownPath(file))}`;
  return `Your message is kept: \`${command}\` takes it up again. If you gave --amend, -a or paths, add them again.`;
}
