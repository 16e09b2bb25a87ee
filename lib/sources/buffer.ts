/** An editor's text for a path, which need not exist. The result goes back to the editor. */
import { blobAt } from "../git/blobs.ts";
import { changesSince } from "../git/changes.ts";
import { toWorking } from "../git/conversion.ts";
import type { Repository } from "../git/repository.ts";
import { contentOf, differs } from "../pipeline/draft.ts";
import { readBuffer } from "../pipeline/read/from-disk.ts";
import { readFromGit } from "../pipeline/read/from-git.ts";
import { NO_CHANGE } from "../pipeline/source.ts";
import type { VersionSource } from "../pipeline/versions.ts";
import type { Project } from "../project/project.ts";
import type { Step } from "../project/steps.ts";
import type { ReportedFinding } from "../report/report.ts";
import { isFailure } from "../tool/finding.ts";
import { stagedView } from "./staged-view.ts";

export interface TidiedBuffer {
  /** Undefined after a failure. */
  bytes?: Buffer;
  findings: ReportedFinding[];
}

export async function bufferSource(
  project: Project,
  steps: readonly Step[],
  { path, bytes, base }: { path: string; bytes: Buffer; base: string | undefined },
): Promise<VersionSource<TidiedBuffer>> {
  const { repo, index, invocation } = project;
  const read = await readBuffer(project, path, bytes);
  return {
    view: await stagedView(project, steps, read.files),
    change: NO_CHANGE,
    versions: () => Promise.resolve(read),

    async basesOf(versions) {
      const oid =
        base && ((await blobAt(repo, base, path)) ?? (await blobBeforeRename(repo, base, path)));
      const { files } = await readFromGit(
        project,
        index.tree,
        oid ? [{ path, mode: "100644", oid }] : [],
      );
      return new Map(versions.map((version) => [version, files]));
    },

    write({ results }) {
      const [result] = results.values();
      const findings: ReportedFinding[] = [
        ...invocation.warnings,
        ...read.skipped.map(({ finding }) => finding),
        ...(result?.findings ?? []),
      ];
      if (findings.some(isFailure)) return { findings };
      if (!result || !differs(result.draft)) return { bytes, findings };
      const tidy = toWorking(
        contentOf(result.draft).read(),
        bytes,
        result.draft.original.conversion,
      );
      const message = "its encoding cannot hold the tidy text";
      return tidy
        ? { bytes: tidy, findings }
        : { findings: [{ severity: "error", path, message }] };
    },
  };
}

async function blobBeforeRename(
  repo: Repository,
  base: string,
  path: string,
): Promise<string | undefined> {
  for (const side of ["index", "working"] as const) {
    const changes = await changesSince(repo, base, side, ["-M"]);
    const before = changes.find((change) => change.path === path)?.before;
    if (before) return before.oid;
  }
  return undefined;
}
