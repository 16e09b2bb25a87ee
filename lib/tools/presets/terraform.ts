import { findOnPath } from "../../ecosystems/search-paths.ts";
import { environmentFor } from "../../exec/environment.ts";
import { endings, type Preset } from "./preset.ts";
export const terraform: Preset = {
  name: "terraform",
  summary: "formats Terraform and OpenTofu",
  kind: "formatter",
  files: { include: endings("tf tfvars tftest.hcl") },
  detectedBy: { "*.tf": /^/ },
  install: "brew install opentofu",
  oldestVersion: "1.3",
  variant(context) {
    const hasTerraform = findOnPath("terraform", environmentFor(context));
    const isTofu =
      context.staged.has(".opentofu-version") ||
      (!hasTerraform && findOnPath("tofu", environmentFor(context)));
    return { program: [isTofu ? "tofu" : "terraform"] };
  },
  // Without this variable, terraform would look for a newer version of itself.
  env: { CHECKPOINT_DISABLE: "1" },
  fix: ["fmt", "-no-color", "-list=false"],
  pattern: /^(?<syntax>Error): (?<message>.+)\n\n +on (?<path>.+?) line (?<line>\d+)/gm,
  isStandalone: true,
  byHand: { start: "(terraform|tofu) fmt", needless: "-no-color|-list=\\w+|-write=true|-diff" },
};
