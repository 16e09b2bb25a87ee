/** Makes each generated file from the tidied text of its source file. */
import { blobAt, readBlobs } from "../../git/blobs.ts";
import { toText } from "../../git/conversion.ts";
import { isFile } from "../../git/tree.ts";
import type { Step } from "../../project/steps.ts";
import type { Project } from "../../project/project.ts";
import { whileRunning } from "../../system/activity.ts";
import { asUserError, UserError } from "../../system/errors.ts";
import { Stored } from "../../system/scratch.ts";
import { contentIn } from "../../tool/edit.ts";
import { broken } from "../../tool/finding.ts";
import type { FileGenerator } from "../../tool/tool.ts";
import { assign } from "../assign.ts";
import { contentOf, type Draft, draftOf } from "../draft.ts";
import { rawFindings } from "../findings/severity.ts";
import { readInView } from "../read/in-view.ts";
import { withAttributes } from "../read/text-files.ts";
import { absentVersion, readWorking, type Version } from "../read/version.ts";
import type { Workspace } from "../source.ts";
import type { StepResult } from "./batch.ts";
import { formatWhole } from "./format-whole.ts";

export async function generate(
  workspace: Workspace,
  steps: readonly Step[],
  drafts: ReadonlyMap<string, Draft>,
): Promise<StepResult> {
  const passes = steps.map(async (step): Promise<StepResult | undefined> => {
    try {
      return step.generator && (await runGenerator(workspace, steps, drafts, step, step.generator));
    } catch (error) {
      return {
        drafts: new Map(),
        findings: await rawFindings(step, [broken(asUserError(error))], new Map()),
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
  workspace: Workspace,
  steps: readonly Step[],
  drafts: ReadonlyMap<string, Draft>,
  step: Step,
  generator: FileGenerator,
): Promise<StepResult | undefined> {
  const { project } = workspace;
  const { source, target } = generator;
  // `check` and `fix` remake a target that is among their files, even if the target's source is not.
  const triggers =
    workspace.source.view.side === "working" ? [...generator.triggers, target] : generator.triggers;
  if (
    !workspace.source.change.files.some(({ path }) => triggers.includes(path)) ||
    drafts.get(source)?.hasFailed
  )
    return undefined;

  const from = drafts.has(source)
    ? contentIn(drafts.get(source)?.state)
    : (await load(workspace, source))?.content;
  if (!from)
    throw new UserError(
      "cannot be read as text",
      `${target} is made from it: check its size and encoding.`,
      { path: source },
    );
  const content = project.scratch.store(
    await whileRunning(generator.target, () => generator.generate(from.read())),
  );
  const original = await loadTarget(workspace, target);
  const start: Draft = {
    ...draftOf(original, content),
    shebang: undefined,
    tools: [step.name],
    onlyIn: original.inGit ? undefined : "disk",
  };
  const { assignments, failures } = await assign(steps, [start]);
  const { drafts: made, findings } = await formatWhole(workspace, assignments, [start]);
  const draft = made.get(target) ?? start;
  const replacesEdits = await wasEdited(project, generator, draft);
  return {
    drafts: new Map([[target, { ...draft, generated: { source, replacesEdits } }]]),
    findings: [...failures, ...findings],
  };
}

async function load({ project, source }: Workspace, path: string): Promise<Version | undefined> {
  const entry = source.view.tree.entries.get(path);
  return entry && (await readInView(project, source.view, [entry])).files[0];
}

async function loadTarget(workspace: Workspace, path: string): Promise<Version> {
  const { project } = workspace;
  const working = readWorking(project, path);
  const entry = workspace.source.view.tree.entries.get(path);
  if (working === "special" || (entry && !isFile(entry))) {
    throw new UserError(
      "is, or lies below, a symlink or something else that is no plain file",
      "Remove it, or name another target.",
      { path },
    );
  }
  const tracked = await load(workspace, path);
  const isRead = working instanceof Stored || working === "absent";
  if (tracked && isRead) return tracked;
  const [file] = await withAttributes(project.repo, [{ path }]);
  if (!file || !isRead || (entry && working !== "absent")) {
    throw new UserError(
      "cannot be read as text, so it is not replaced",
      "Remove it, or name another target.",
      { path },
    );
  }
  const absent = absentVersion(project, file);
  const text = working === "absent" ? undefined : toText(working.read(), file.conversion);
  return text ? { ...absent, isAbsent: false, content: project.scratch.store(text) } : absent;
}

/** Whether the old target has words that came neither from this source nor from the last commit's. */
async function wasEdited(
  { repo, maxFileSize }: Project,
  generator: FileGenerator,
  draft: Draft,
): Promise<boolean> {
  const { original } = draft;
  const wordsOf = (text: Buffer = Buffer.alloc(0)): string =>
    text.toString("latin1").replace(/[^a-z\d\x80-\xff]/gi, "");
  const { working, conversion } = original;
  const versions = [
    original.content.read(),
    working instanceof Stored ? toText(working.read(), conversion) : undefined,
  ];
  const strange = versions
    .map(wordsOf)
    .filter((words) => words !== "" && words !== wordsOf(contentOf(draft).read()));
  if (strange.length === 0) return false;

  const oid = repo.head && (await blobAt(repo, repo.head, generator.source));
  const [source] = (
    await readBlobs(repo, oid ? [oid] : [], maxFileSize, (bytes) => Buffer.from(bytes))
  ).values();
  const previous = wordsOf(source && (await generator.generate(source).catch(() => undefined)));
  return strange.some((words) => words !== previous);
}
