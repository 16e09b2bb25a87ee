import { commandTool } from "../../exec/commands/command-tool.ts";
import type { CommandSpec } from "../../exec/commands/spec.ts";
import { once } from "../../system/once.ts";
import { packageManagerOf } from "../../system/package-manager.ts";
import type { Finding } from "../../tool/finding.ts";
import type { ToolContext, ToolInstance } from "../../tool/tool.ts";
import { nativeBiome } from "./biome-native.ts";
import { endings, named, type Preset, SCRIPTS } from "./preset.ts";

const FLAGS = [
  "--no-errors-on-unmatched",
  "--files-ignore-unknown=true",
  "--reporter=github",
  "--max-diagnostics=none",
];
const BIOME = ["check", ...FLAGS];
/** Flags of `biome check` that `biome format` refuses. */
const OF_CHECK =
  /^--(unsafe|only=|skip=|enforce-assist|[\w-]*(linter|assist|formatter|imports)-enabled=)/;
const BIOME_LINE =
  /^::(?<level>\w+) title=(?<rule>[^,]+),file=(?<path>.+?),line=(?<line>\d+),endLine=\d+,col=(?<column>\d+),endColumn=\d+::(?<message>.*)$/gm;

export const biome: Preset = {
  name: "biome",
  summary: "formats, fixes and lints JavaScript, JSON and CSS",
  kind: "both",
  files: { include: endings(`${SCRIPTS} json jsonc css graphql gql html`) },
  newerFiles: { since: "2.6", include: endings("md markdown yml yaml scss") },
  install: { npm: "@biomejs/biome" },
  oldestVersion: "1.9",
  npmPackage: "@biomejs/biome",
  native: nativeBiome,
  settings: { ...named("biome", ".json|.jsonc"), ...named(".biome", ".json|.jsonc") },
  needsSettings: true,
  fix: [...BIOME, "--write"],
  layout: ["format", ...FLAGS, "--write"],
  lint: BIOME,
  open: openBiome,
  parse: parseBiome,
  reportsOldPositions: true,
  tree: true,
  needsUtf8: true,
  tidies: "JavaScript or TypeScript",
  preCommitHooks: {
    "biome-check": {
      entry: "biome check --write --no-errors-on-unmatched --files-ignore-unknown=true",
      files: String.raw`\.([cm]?[jt]s|[jt]sx|jsonc?|css|svelte|vue|astro|graphql|gql)$`,
    },
  },
  byHand: {
    start: "(@biomejs/)?biome check",
    writes: "--write|--apply|--fix",
    needless: "--no-errors-on-unmatched|--files-ignore-unknown=true|--colors=.*",
    passed: "--unsafe|--error-on-warnings",
  },
};

function openBiome(context: ToolContext, spec: CommandSpec): ToolInstance {
  const { repo, options } = context;
  if (!spec.lint || !spec.fix) return commandTool(context, spec);
  if (context.isLayoutOnly) {
    const args = options.args.filter((arg) => !OF_CHECK.test(arg));
    const layout = { ...spec, lint: undefined, reportsOldPositions: undefined };
    return options.args.includes("--formatter-enabled=false")
      ? commandTool(context, { ...layout, fix: undefined, lint: BIOME })
      : commandTool({ ...context, options: { ...options, args } }, layout);
  }
  // With `format-lines: changed`, untidy lines are expected.
  const lint =
    options["format-lines"] === "changed" ? [...BIOME, "--formatter-enabled=false"] : BIOME;
  const start = once(() => `${packageManagerOf(repo.root, options.cwd).exec} biome`);
  const explained = (finding: Finding): Finding => {
    const name = /^(?:lint|assist)\/\w+\/(\w+)$/.exec(finding.rule ?? "")?.[1];
    return { ...finding, explanation: name ? `\`${start()} explain ${name}\` says why.` : "" };
  };
  const parse = (stdout: string): Finding[] | undefined => parseBiome(stdout)?.map(explained);
  return commandTool(context, { ...spec, lint, parse, pattern: undefined });
}

/** Biome writes workflow commands, in which a few characters are escaped. */
function parseBiome(stdout: string): Finding[] | undefined {
  const unescaped = (text = ""): string => text.replace(/%(25|0A|0D|2C|3A)/g, decodeURIComponent);
  const findings = Array.from(stdout.matchAll(BIOME_LINE), ({ groups = {} }): Finding => ({
    severity: groups.level === "error" ? "error" : "warning",
    path: unescaped(groups.path),
    line: Number(groups.line) || undefined,
    column: Number(groups.column) || undefined,
    message: unescaped(groups.message),
    rule: groups.rule,
    isSyntaxError: groups.rule === "parse",
  }));
  return findings.length > 0 ? findings : undefined;
}
