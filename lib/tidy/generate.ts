/** Makes the files that are generated from others, from the tidied text of those. */
import { blobAt, readBlobs } from "../git/blobs.ts";
import { toText } from "../git/conversion.ts";
import { isFile } from "../git/tree.ts";
import { asUserError, UserError } from "../system/errors.ts";
import { Stored } from "../system/scratch.ts";
import type { OpenTool } from "../tools/project.ts";
import { broken, type Generator } from "../tools/tool.ts";
import { type Draft, draftOf, format, type Pass, sightings } from "./format.ts";
import { assign, type Selection } from "./select.ts";
import { describe, type Original, readWorking, snapshot } from "./snapshot.ts";

export async function generate(
  selection: Selection,
  drafts: ReadonlyMap<string, Draft>,
): Promise<Pass> {
  const passes = selection.tools.map(async (tool): Promise<Pass | undefined> => {
    try {
      return (
        tool.steps.generator && (await runGenerator(selection, drafts, tool, tool.steps.generator))
      );
    } catch (error) {
      return {
        drafts: new Map(),
        findings: sightings(tool, [broken(asUserError(error))], new Map()),
      };
    }
  });
  const made = (await Promise.all(passes)).filter((pass) => pass !== undefined);
  return {
    drafts: new Map([...drafts, ...made.flatMap((pass) => [...pass.drafts])]),
    findings: made.flatMap((pass) => pass.findings),
  };
}

async function runGenerator(
  selection: Selection,
  drafts: ReadonlyMap<string, Draft>,
  tool: OpenTool,
  generator: Generator,
): Promise<Pass | undefined> {
  const { scope, scratch, tools } = selection;
  const { source, target } = generator;
  const triggers = scope.side === "working" ? [...generator.triggers, target] : generator.triggers;
  if (!scope.changes.some(({ path }) => triggers.includes(path)) || drafts.get(source)?.hasFailed)
    return undefined;

  const from = drafts.get(source) ?? (await load(selection, source));
  if (!from)
    throw new UserError(
      "cannot be read as text",
      `${target} is made from it: check its size and encoding.`,
      { path: source },
    );
  const content = scratch.store(await generator.generate(from.content.read()));
  const original = await loadTarget(selection, target);
  const start = { ...draftOf(original, content), shebang: undefined, tools: [tool.name] };
  const { assignments, failures } = await assign(tools, [start]);
  const { drafts: made, findings } = await format(selection, assignments, [start]);
  const draft = made.get(target) ?? start;
  const replacesEdits = await wasEdited(selection, generator, draft);
  return {
    drafts: new Map([[target, { ...draft, generated: { source, replacesEdits } }]]),
    findings: [...failures, ...findings],
  };
}

async function load(selection: Selection, path: string): Promise<Original | undefined> {
  const entry = selection.scope.tree.entries.get(path);
  return entry && (await snapshot(selection, [entry])).files[0];
}

async function loadTarget(selection: Selection, path: string): Promise<Original> {
  const { scope, scratch } = selection;
  const working = readWorking(selection, path);
  const entry = scope.tree.entries.get(path);
  if (working === "special" || (entry && !isFile(entry))) {
    throw new UserError(
      "is, or lies below, a symlink or something else that is no plain file",
      "Remove it, or name another target.",
      { path },
    );
  }
  const tracked = await load(selection, path);
  const isRead = working instanceof Stored || working === "absent";
  if (tracked && isRead) return tracked;
  const [file] = await describe(selection, [{ path }]);
  if (!file || !isRead || (entry && scope.side !== "working")) {
    throw new UserError(
      "cannot be read as text, so it is not replaced",
      "Remove it, or name another target.",
      { path },
    );
  }
  const text = working === "absent" ? undefined : toText(working.read(), file.conversion);
  return { ...file, working, content: scratch.store(text ?? Buffer.alloc(0)) };
}

/** Whether the old target has words that came neither from this source nor from the last commit's. */
async function wasEdited(
  { repo, settings }: Selection,
  generator: Generator,
  { content, original }: Draft,
): Promise<boolean> {
  const wordsOf = (text: Buffer = Buffer.alloc(0)): string =>
    text.toString("latin1").replace(/[^a-z\d\x80-\xff]/gi, "");
  const { working, conversion } = original;
  const versions = [
    original.content.read(),
    working instanceof Stored ? toText(working.read(), conversion) : undefined,
  ];
  const strange = versions
    .map(wordsOf)
    .filter((words) => words !== "" && words !== wordsOf(content.read()));
  if (strange.length === 0) return false;

  const oid = repo.head && (await blobAt(repo, repo.head, generator.source));
  const [source] = (
    await readBlobs(repo, oid ? [oid] : [], settings.maxFileSize, (bytes) => Buffer.from(bytes))
  ).values();
  const previous = wordsOf(source && (await generator.generate(source).catch(() => undefined)));
  return strange.some((words) => words !== previous);
}
