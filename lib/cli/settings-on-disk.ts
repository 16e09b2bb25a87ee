import type { Repository } from "../git/repository.ts";
import { HookFile } from "../install/hook-file.ts";
import { hooksMissing } from "../install/install.ts";
import { usesLfs } from "../install/lfs.ts";
import type { Project } from "../project/project.ts";
import type { Finding } from "../tool/finding.ts";
import { isManifest } from "../tools/prettier/config-files.ts";

/** Someone who edits a setting and tries it out should learn why nothing changes. */
export function editedSettings({ index }: Project): Finding[] {
  // An edit to package.json is seldom about prettier, so it gets no warning.
  const paths = [...index.tree.editedSettings].filter((path) => !isManifest(path));
  const message = "has unstaged edits, and only what is staged counts";
  return paths.map((path) => ({
    severity: "warning",
    path,
    message,
    next: "To use the edits, stage them with `git add`.",
  }));
}

export async function missingHooks({ repo, tools }: Project): Promise<Finding[]> {
  const missing = (await hooksMissing(repo, tools)).map((hook) =>
    toInstall(`the config needs the ${hook} hook, which is not installed`),
  );
  return [...missing, ...(await lfsNotRun(repo))];
}

/** A pre-push hook from before tidyhook 1.0 does not call Git LFS. */
export async function lfsNotRun(repo: Repository): Promise<Finding[]> {
  const { owner, reachesLfs } = new HookFile(repo.hooksDir, "pre-push");
  return owner === "ours" && !reachesLfs && (await usesLfs(repo))
    ? [toInstall("the pre-push hook does not upload the files of Git LFS")]
    : [];
}

const toInstall = (message: string): Finding => ({
  severity: "warning",
  message,
  next: "Run `tidyhook install`.",
});
