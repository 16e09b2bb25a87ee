import { commandTool } from "../../exec/commands/command-tool.ts";
import type { Finding } from "../../tool/finding.ts";
import { nativeBiome } from "./biome-native.ts";
import { endings, named, type Preset, SCRIPTS } from "./preset.ts";

const BIOME = [
  "check",
  "--no-errors-on-unmatched",
  "--files-ignore-unknown=true",
  "--reporter=github",
  "--max-diagnostics=none",
];
const BIOME_LINE =
  /^::(?<level>\w+) title=(?<rule>[^,]+),file=(?<path>.+?),line=(?<line>\d+),endLine=\d+,col=(?<column>\d+),endColumn=\d+::(?<message>.*)$/gm;

export const biome: Preset = {
  name: "biome",
  summary: "formats, fixes and lints JavaScript, JSON and CSS",
  files: { include: endings(`${SCRIPTS} json jsonc css graphql gql html`) },
  install: { npm: "@biomejs/biome" },
  oldestVersion: "1.9",
  npmPackage: "@biomejs/biome",
  native: nativeBiome,
  settings: { ...named("biome", ".json|.jsonc"), ...named(".biome", ".json|.jsonc") },
  needsSettings: true,
  fix: [...BIOME, "--write"],
  lint: BIOME,
  // With `format-lines: changed`, untidy lines are expected.
  open: (context, spec) =>
    commandTool(
      context,
      spec.lint && context.options["format-lines"] === "changed"
        ? { ...spec, lint: [...BIOME, "--formatter-enabled=false"] }
        : spec,
    ),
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
