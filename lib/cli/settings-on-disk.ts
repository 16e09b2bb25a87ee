import { hooksMissing } from "../install/install.ts";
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
  return (await hooksMissing(repo, tools)).map((hook) => ({
    severity: "warning",
    message: `the config needs the ${hook} hook, which is not installed`,
    next: "Run `tidyhook install`.",
  }));
}
