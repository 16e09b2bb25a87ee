/**
 * `format-lines: changed`. A partly formatted text is used only if the tools format it to the same result as
 * the original. Equal results show, without a parser, that both texts are the same program.
 */
import { pause } from "../../system/interruptible.ts";
import type { Stored } from "../../system/scratch.ts";
import { contentIn } from "../../tool/edit.ts";
import { isFailure } from "../../tool/finding.ts";
import { type Assignments, narrowedTo } from "../assign.ts";
import { byPath, contentOf, type Draft, withContent } from "../draft.ts";
import type { RawFinding } from "../findings/severity.ts";
import { editedLines, linesIn } from "../lines/edits.ts";
import { searchPartial } from "../lines/partial.ts";
import { hasIndentSyntax, type Search } from "../lines/search.ts";
import type { Version } from "../read/version.ts";
import type { Workspace } from "../source.ts";
import type { StepResult } from "./batch.ts";
import { formatWhole } from "./format-whole.ts";

interface Pending {
  input: Draft;
  whole: Draft;
  search: Search;
  versions: readonly Version[];
  /** The whole text after a second run, once that is known. */
  twice?: Stored;
  hasPassed: boolean;
}

export async function formatChangedLines(
  workspace: Workspace,
  tools: Assignments,
  start: readonly Draft[],
): Promise<StepResult> {
  const { project, source } = workspace;
  const { drafts, findings } = await formatWhole(workspace, tools, start);
  const given = new Set([...tools.values()].flatMap((paths) => [...paths]));
  const changed = start.filter(({ path, state }) => {
    const whole = given.has(path) ? drafts.get(path) : undefined;
    const [before, after] = [contentIn(state), contentIn(whole?.state)];
    return before && after && after !== before && !whole?.hasFailed;
  });
  const bases = await source.basesOf(changed.map(({ original }) => original));
  const store = (text: string): Stored => project.scratch.store(Buffer.from(text, "latin1"));

  /** The formatted text of each file. A file on which the tools fail is left out. */
  async function resultsOf(files: readonly Draft[]): Promise<Map<string, Stored>> {
    const all = byPath([...start, ...files]);
    const result = await formatWhole(workspace, narrowedTo(tools, files), [...all.values()]);
    const passed = [...result.drafts.values()].filter(
      ({ hasFailed, state }) => !hasFailed && state !== "absent",
    );
    const results = new Map(passed.map((draft) => [draft.path, contentOf(draft)]));
    // A failure that names no file fails every file of its call. So those files are tried again, in halves.
    const blamed = new Set(result.findings.filter(isFailure).map(({ path }) => path));
    const uncertain = files.filter(({ path }) => !results.has(path) && !blamed.has(path));
    const half = Math.ceil(uncertain.length / 2);
    for (const part of files.length > 1 ? [uncertain.slice(0, half), uncertain.slice(half)] : []) {
      const again = part.length > 0 ? await resultsOf(part) : undefined;
      for (const { path } of part) {
        const content = again?.get(path);
        if (content) results.set(path, content);
      }
    }
    return results;
  }

  let pending = changed.flatMap((input): Pending[] => {
    const [whole, earlier] = [drafts.get(input.path), bases.get(input.original)];
    if (!whole || !earlier?.length) return [];
    function* search(formatted: Draft, originals: readonly Version[]): Search {
      return yield* searchPartial(
        linesIn(contentOf(input)),
        linesIn(contentOf(formatted)),
        originals.map(({ content }) => linesIn(content)),
        hasIndentSyntax(input),
      );
    }
    return [{ input, whole, search: search(whole, earlier), versions: earlier, hasPassed: false }];
  });

  // Each round is one call of the tools, for the next proposal of every file that is not settled.
  while (pending.length > 0) {
    const proposals: Draft[] = [];
    const open: Pending[] = [];
    for (const file of pending) {
      const { input, whole } = file;
      const { done, value } = file.search.next(file.hasPassed);
      if (!done) {
        proposals.push(withContent(input, store(value)));
        open.push(file);
      } else if (value === undefined) findings.push(tookWhole(whole));
      else {
        const draft = store(value) === contentOf(input) ? input : withContent(whole, store(value));
        drafts.set(input.path, draft);
        findings.push(...spreadOf(file, draft));
      }
      await pause();
    }
    pending = open;
    const results = await resultsOf(proposals);
    const isAccepted = ({ input, whole, twice }: Pending): boolean =>
      results.has(input.path) && [contentOf(whole), twice].includes(results.get(input.path));

    // perltidy sometimes changes its own output. That second text is the same program too.
    const unknown = pending.filter(
      (file) => results.has(file.input.path) && !isAccepted(file) && !file.twice,
    );
    const again = await resultsOf(unknown.map(({ whole }) => whole));
    for (const file of unknown) file.twice = again.get(file.input.path) ?? contentOf(file.whole);
    for (const file of pending) file.hasPassed = isAccepted(file);
  }
  return { drafts, findings };
}

/** The user gets a note if more old lines have changed than this limit, and more than the user has changed. */
const NEAR_LINES = 10;

function spreadOf({ input, versions }: Pending, draft: Draft): RawFinding[] {
  const { path, tools } = draft;
  const lines = linesIn(contentOf(input));
  const byUser = editedLines(
    lines,
    versions.map((version) => linesIn(version.content)),
  );
  const count = editedLines(lines, [linesIn(contentOf(draft))]).filter(
    (isChanged, i) => isChanged && !byUser[i],
  ).length;
  if (count <= Math.max(NEAR_LINES, byUser.filter(Boolean).length)) return [];
  const message = `${count} old lines were tidied too, as the changed lines could not be tidied alone`;
  return [{ severity: "note", path, tool: tools.join(", "), message }];
}

function tookWhole({ path, tools }: Draft): RawFinding {
  const message = "tidied whole, as the changed lines could not be tidied alone";
  return { severity: "note", path, tool: tools.join(", "), message };
}
