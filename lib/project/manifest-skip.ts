import fs from "node:fs";
import { attempt } from "../system/errors.ts";
import { matchPatterns } from "../system/patterns.ts";
import { decodeSettings } from "../system/text.ts";
import type { Finding } from "../tool/finding.ts";
import { perlRegex } from "../tools/perl/pod-options.ts";
import type { Project } from "./project.ts";

const MATCH_TIMEOUT_MS = 10_000;
const SKIP = "MANIFEST.SKIP";

/** Warns of the settings files among `paths` that would be shipped in a CPAN distribution. */
export async function unskippedSettings(
  { repo, index, tools }: Project,
  paths: Iterable<string>,
): Promise<Finding[]> {
  const names = tools.flatMap(({ tool }) => tool.settingsFiles ?? []);
  const settings = [...paths].filter((path) => names.includes(path) && index.tree.has(path));
  if (settings.length === 0) return [];
  const text =
    (await index.tree.readSettings(SKIP)) ??
    attempt(() => decodeSettings(fs.readFileSync(`${repo.root}/${SKIP}`)));
  if (text === undefined) return [];

  // A line has a regex, in quotes if it has spaces, and may go on with a comment.
  const patterns = text.split("\n").flatMap((line) => {
    const [, quoted, bare] = /^\s*(?:'(.*)'|([^#\s]\S*))/.exec(line) ?? [];
    const pattern = quoted ?? bare;
    return (pattern && perlRegex(pattern)) || [];
  });
  const matches = await matchPatterns(patterns, settings, MATCH_TIMEOUT_MS);
  return settings
    .filter((_, i) => !matches[i])
    .map((path) => ({
      severity: "warning",
      message: `${SKIP} does not cover ${path}`,
      next: `Add the line ^${path.replaceAll(".", "\\.")}$ to ${SKIP}.`,
    }));
}
