/** Formats texts that are not simply the files of one tree: those of many commits, of a conflict, or of a buffer. */
import { configuredWords } from "../config/options.ts";
import { filesNamedIn } from "../exec/commands/named-files.ts";
import type { Change } from "../git/changes.ts";
import { firstFor, hasOwnTurn, isFixer, type Step } from "../project/steps.ts";
import type { Project } from "../project/project.ts";
import { toolSettingsAmong } from "../project/tool-settings.ts";
import { activity, whileRunning } from "../system/activity.ts";
import { inRounds } from "../system/rounds.ts";
import { kindOf } from "../system/text.ts";
import { contentIn } from "../tool/edit.ts";
import { isFailure } from "../tool/finding.ts";
import { keepsEdits } from "../tool/tool.ts";
import { assign, type Assignments } from "./assign.ts";
import { type Draft, draftOf } from "./draft.ts";
import type { RawFinding } from "./findings/severity.ts";
import { type Version, readFromGit } from "./read.ts";
import { fix } from "./roles/fix.ts";
import { lint } from "./roles/lint.ts";
import { type Source, type Workspace, workspaceOf } from "./source.ts";

export interface VersionWithBases {
  original: Version;
  /** What `format-lines: changed` compares it with. With none, it is formatted whole. */
  bases: readonly Version[];
}

export interface Tidied {
  /** After a failure, it has the original's text. */
  draft: Draft;
  findings: RawFinding[];
}

/** Has the staged settings, and one snapshot for all versions. */
export class VersionFormatter {
  private readonly workspace: Workspace;
  private readonly fixers: Step[];

  constructor(
    private readonly project: Project,
    private readonly steps: readonly Step[],
    /** The project as it is staged, or on disk. */
    around: Source,
  ) {
    this.workspace = workspaceOf(project, around);
    this.fixers = steps.filter((step) => isFixer(step) && !whyUnfit(step));
  }

  /** The results are in the order of `versions`. */
  async format(versions: readonly VersionWithBases[]): Promise<Tidied[]> {
    await this.nameUnfitTools(versions);
    const stagedSettings = await this.settingsAmong(versions);
    const results = new Map<VersionWithBases, Tidied>();
    await whileRunning("versions", async () => {
      for (const round of inRounds(versions, ({ original }) => original.path)) {
        const { source, ...rest } = this.workspaceFor(round);
        for (const [version, result] of await this.formatRound(
          { ...rest, source: { ...source, stagedSettings } },
          round,
        ))
          results.set(version, result);
        activity.emit("progress", "versions", results.size, versions.length);
      }
    });
    return versions.flatMap((version) => results.get(version) ?? []);
  }

  /** For versions with distinct paths. */
  workspaceFor(versions: readonly VersionWithBases[]): Workspace {
    const changes = versions.map(({ original: { path } }): Change => ({
      path,
      mode: "100644",
      oid: "",
      status: "added",
    }));
    const earlier = new Map(
      versions
        .filter(({ bases }) => bases.length > 0)
        .map(({ original, bases }) => [original.path, [...bases]]),
    );
    return {
      ...this.workspace,
      source: { ...this.workspace.source, changes, allChanges: undefined, earlier },
    };
  }

  async assignmentsFor(versions: readonly VersionWithBases[]): Promise<Assignments> {
    const { assignments, failures } = await assign(
      this.fixers,
      versions.map(({ original }) => original),
    );
    failures.forEach(this.project.invocation.warn);
    return assignments;
  }

  private async formatRound(
    workspace: Workspace,
    round: readonly VersionWithBases[],
  ): Promise<Map<VersionWithBases, Tidied>> {
    const assignments = await this.assignmentsFor(round);
    const start = round.map(({ original }) => draftOf(original));
    const { drafts, findings } = await fix(workspace, this.fixers, assignments, start);
    // A tool that also lints reports a syntax error only then.
    const linters = this.fixers.filter(({ formatter, linter }) => formatter && linter);
    const linted = (await lint(workspace, linters, assignments, drafts)).filter(
      ({ isSyntaxError, severity }) => !!isSyntaxError || severity === "broken",
    );
    const paths = new Set(start.map(({ path }) => path));
    const takes = (name: string | undefined, path: string): boolean =>
      this.fixers.some((step) => step.name === name && assignments.get(step)?.has(path));
    return new Map(
      round.map((version) => {
        const { path } = version.original;
        const own = [...findings, ...linted].filter((finding) =>
          paths.has(finding.path ?? "") ? finding.path === path : takes(finding.tool, path),
        );
        const draft = drafts.get(path);
        const text = draft?.hasFailed || own.some(isFailure) ? undefined : contentIn(draft?.state);
        const result =
          draft && text && kindOf(text.read()) === "text"
            ? { ...draft, state: { content: text, mode: version.original.mode } }
            : { ...draftOf(version.original), hasFailed: true };
        return [version, { draft: result, findings: own }];
      }),
    );
  }

  /** An old version of a settings file or a script must not decide how the others are formatted. */
  private async settingsAmong(versions: readonly VersionWithBases[]): Promise<Version[]> {
    const { project } = this;
    const { tree } = project.index;
    const paths = [...new Set(versions.map(({ original }) => original.path))];
    const named = this.fixers.flatMap(({ options }) =>
      filesNamedIn(configuredWords(options), tree, options.cwd),
    );
    const settings = new Set([
      ...(await toolSettingsAmong(project, paths)),
      ...paths.filter((path) => named.includes(path)),
    ]);
    return (
      await readFromGit(
        project,
        tree,
        [...settings].flatMap((path) => tree.entries.get(path) ?? []),
      )
    ).files;
  }

  private async nameUnfitTools(versions: readonly VersionWithBases[]): Promise<void> {
    const files = versions.map(({ original }) => original);
    for (const step of this.steps) {
      const reason = whyUnfit(step);
      const { generator } = step;
      const isConcerned = async (): Promise<boolean> =>
        generator
          ? files.some(({ path }) => generator.triggers.includes(path))
          : !!(await firstFor(step, files));
      if (reason && (await isConcerned()))
        this.project.invocation.warn({
          severity: "warning",
          tool: step.name,
          message: `was not run: ${reason}`,
        });
    }
  }
}

function whyUnfit(step: Step): string | undefined {
  if (step.generator)
    return "it makes one file from another, which only a commit or a plain `fix` does";
  if (step.formatter && hasOwnTurn(step))
    return "it runs in place, and these texts are not in the working tree";
  return step.check && keepsEdits(step)
    ? "it works on the whole project, and cannot be given a file"
    : undefined;
}
