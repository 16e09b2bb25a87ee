import { commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec } from "../../exec/commands/spec.ts";
import { present } from "../../system/invariant.ts";
import { jsonError } from "../../system/json.ts";
import { decodeSettings } from "../../system/text.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Formatter, ToolContext, ToolInstance } from "../../tool/tool.ts";
import type { Preset } from "./preset.ts";
export const sortPackageJson: Preset = {
  name: "sort-package-json",
  summary: "sorts the keys of package.json",
  kind: "formatter",
  files: { include: ["package.json"] },
  detectedBy: {},
  install: { npm: "sort-package-json" },
  oldestVersion: "2.10",
  npmPackage: "sort-package-json",
  fix: ["--quiet"],
  takesGlobs: true,
  needsUtf8: true,
  open: openSorter,
  byHand: { needless: "-q|--quiet" },
};

/** The program does not say where a syntax error is. */
function openSorter(context: ToolContext, spec: CommandSpec): ToolInstance {
  const tool = commandTool(context, spec);
  const format: Formatter["format"] = async (batch) => {
    const errors = batch.files.flatMap(
      ({ path, content }) => jsonError(path, decodeSettings(content.read())) ?? [],
    );
    const files = batch.files.filter(
      ({ path }) => !errors.some(({ location }) => location.path === path),
    );
    const result = await present(tool.formatter, "the formatter").format({ ...batch, files });
    const findings = errors.map(({ message, location }): Finding => ({
      severity: "error",
      message,
      ...location,
    }));
    return { ...result, findings: [...result.findings, ...findings] };
  };
  return { ...tool, formatter: { format } };
}
