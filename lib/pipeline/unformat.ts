/**
 * Puts back the old lines that differ only by formatting. A result is used only if the result and the new
 * version format to the same text.
 */
import { mergeContents } from "../git/blobs.ts";
import type { DiffSize } from "../report/report.ts";
import { commonItems } from "../system/diff.ts";
import { pause } from "../system/interruptible.ts";
import { present } from "../system/invariant.ts";
import type { Stored } from "../system/scratch.ts";
import { isFailure } from "../tool/finding.ts";
import { contentOf, type Draft, draftOf, type Drafts } from "./draft.ts";
import type { RawFinding } from "./findings/severity.ts";
import type { FormattedTexts } from "./formatted-texts.ts";
import { linesIn } from "./lines/edits.ts";
import { type OldLinesOptions, searchOldLines } from "./lines/old-lines.ts";
import { hasIndentSyntax, type Search } from "./lines/search.ts";
import type { Version } from "./read/version.ts";
import type { Tidied } from "./versions.ts";

interface Options extends Pick<OldLinesOptions, "keepsEditsTidy"> {
  /** The staged text of each working file. Lines that differ from the staged text stay. */
  stagedTexts?: ReadonlyMap<Version, Stored>;
}

/**
 * `bases` maps each new version to its old version. In a series of commits, an old version may itself be a
 * new version, and its result then serves as the old text. A file that has to stay as it is has findings.
 */
export async function unformat(
  texts: FormattedTexts,
  bases: ReadonlyMap<Version, Version>,
  options: Options = {},
): Promise<Map<Version, Tidied>> {
  const results = new Map<Version, Tidied>();
  /**
   * The text that later versions are compared with. A version that does not parse passes on its own old text.
   */
  const passedOn = new Map<Version, Stored>();
  const children = new Map<Version | undefined, Version[]>();
  for (const [version, base] of bases) {
    const parent = bases.has(base) ? base : undefined;
    if (!children.get(parent)?.push(version)) children.set(parent, [version]);
  }

  await texts.add([...bases.keys()]);
  let ready = children.get(undefined) ?? [];
  for (; ready.length > 0; ready = ready.flatMap((version) => children.get(version) ?? [])) {
    const pairs = ready.map((version) => {
      const base = present(bases.get(version), `the base of ${version.path}`);
      return { version, base, old: { ...version, content: passedOn.get(base) ?? base.content } };
    });
    await texts.add(pairs.map(({ old }) => old));
    const found = await prove(
      texts,
      new Map(pairs.flatMap(({ version, old }) => searchFor(texts, version, old, options))),
    );

    for (const { version, base, old } of pairs) {
      const findings = whyLeft(texts, version, old, found);
      const now = results.get(base)?.draft;
      const sizeOf = (text: Stored): DiffSize =>
        diffSize(now ? contentOf(now) : base.content, text);
      const text = found.get(version);
      const isBetter =
        text && text !== version.content && total(sizeOf(text)) <= total(sizeOf(version.content));
      const draft: Draft = isBetter
        ? {
            ...draftOf(version, text),
            diffSizes: { before: diffSize(base.content, version.content), after: sizeOf(text) },
          }
        : draftOf(version);
      results.set(version, { draft, findings });
      passedOn.set(version, texts.of(version).draft.hasFailed ? old.content : contentOf(draft));
    }
  }
  return results;
}

/** Returns no search if either text does not parse, or if both texts are tidy. */
function searchFor(
  texts: FormattedTexts,
  version: Version,
  old: Version,
  { keepsEditsTidy, stagedTexts }: Options,
): [Version, Search][] {
  const [before, after] = [texts.of(old).draft, texts.of(version).draft];
  if (before.hasFailed || after.hasFailed) return [];
  if (contentOf(before) === old.content && contentOf(after) === version.content) return [];
  function* search(): Search {
    const [lines, staged] = [linesIn(version.content), stagedTexts?.get(version)];
    const common = staged && commonItems(lines, linesIn(staged));
    const keptLines = common && [...lines.keys()].filter((line) => !common.has(line));
    return yield* searchOldLines(
      { lines: linesIn(old.content), formatted: linesIn(contentOf(before)) },
      { lines, formatted: linesIn(contentOf(after)) },
      { keepsEditsTidy, keptLines, isIndentSyntax: hasIndentSyntax(version) },
    );
  }
  return [[version, search()]];
}

/** Each round is one call of the formatters, for the next proposal of every file that is still open. */
async function prove(
  texts: FormattedTexts,
  searches: ReadonlyMap<Version, Search>,
): Promise<Map<Version, Stored | undefined>> {
  const store = (text: string): Stored =>
    texts.workspace.project.scratch.store(Buffer.from(text, "latin1"));
  const found = new Map<Version, Stored | undefined>();
  const proposals = new Map<Version, Version>();
  while (found.size < searches.size) {
    for (const [version, search] of searches) {
      if (found.has(version)) continue;
      const last = proposals.get(version);
      const { done, value } = search.next(!!last && passes(texts, last, version));
      if (done) found.set(version, value === undefined ? undefined : store(value));
      else proposals.set(version, { ...version, content: store(value) });
      await pause();
    }
    await texts.add([...proposals.values()]);
  }
  return found;
}

function passes(texts: FormattedTexts, proposal: Version, version: Version): boolean {
  const [one, other] = [texts.of(proposal).draft, texts.of(version).draft];
  return !one.hasFailed && !other.hasFailed && contentOf(one) === contentOf(other);
}

function whyLeft(
  texts: FormattedTexts,
  version: Version,
  old: Version,
  found: ReadonlyMap<Version, Stored | undefined>,
): RawFinding[] {
  const { path } = version;
  const ofNew = texts.of(version).findings.filter(isFailure);
  if (ofNew.length > 0) return ofNew.map((finding) => ({ path, ...finding }));
  const left = (cause: string): RawFinding[] => [
    { severity: "warning", path, message: `left as it is: ${cause}` },
  ];
  if (texts.of(old).draft.hasFailed) return left("its old text does not parse");
  return found.has(version) && !found.get(version)
    ? left("with any of its old lines, the formatters make another text of it")
    : [];
}

function diffSize(from: Stored, to: Stored): DiffSize {
  const [before, after] = [linesIn(from), linesIn(to)];
  const { size } = commonItems(before, after);
  return { added: after.length - size, removed: before.length - size };
}

const total = ({ added, removed }: DiffSize): number => added + removed;

/**
 * The texts for working files with unstaged edits, given the results for their staged texts. A merge keeps
 * the most of the unstaged edits, but is used only if it formats to the same text as the working file.
 */
export async function unformatWorkingCopies(
  texts: FormattedTexts,
  edited: readonly Draft[],
  staged: Drafts,
): Promise<Map<string, Stored>> {
  const { repo, scratch } = texts.workspace.project;
  const files = [];
  for (const draft of edited) {
    const { original, path } = draft;
    const sides = {
      ours: contentOf(draft),
      base: original.content,
      theirs: contentOf(present(staged.get(path), path)),
    };
    const bytes = await mergeContents(repo, sides);
    files.push({
      stagedText: sides.base,
      working: { ...original, content: sides.ours },
      old: { ...original, content: sides.theirs },
      merged: bytes && { ...original, content: scratch.store(bytes) },
    });
  }
  await texts.add(files.flatMap(({ working, merged }) => (merged ? [working, merged] : working)));
  const proven = files.filter(({ working, merged }) => merged && passes(texts, merged, working));
  const others = files.filter((file) => !proven.includes(file));
  const results = await unformat(texts, new Map(others.map(({ working, old }) => [working, old])), {
    stagedTexts: new Map(others.map(({ working, stagedText }) => [working, stagedText])),
  });
  return new Map([
    ...proven.flatMap(({ merged }) => (merged ? [[merged.path, merged.content] as const] : [])),
    ...Array.from(results.values(), ({ draft }) => [draft.path, contentOf(draft)] as const),
  ]);
}
