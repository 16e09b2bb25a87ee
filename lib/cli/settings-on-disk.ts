import { isManifest } from "../tools/prettier/config-files.ts";
import type { Project } from "../tools/project.ts";
import type { Finding } from "../tools/tool.ts";

/** Someone who edits a setting and tries it out should learn why nothing changes. */
export function editedSettings({ staged }: Project): Finding[] {
  // A manifest is edited for many reasons that have nothing to do with us.
  const paths = [...staged.tree.editedSettings].filter((path) => !isManifest(path));
  const message = "has unstaged edits, and only what is staged counts";
  return paths.map((path) => ({
    severity: "warning",
    path,
    message,
    next: "To use the edits, stage them with `git add`.",
  }));
}
