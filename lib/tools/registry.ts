import type { Tool } from "../tool/tool.ts";
import { author } from "./guards/author.ts";
import { brokenSymlinks } from "./guards/broken-symlinks.ts";
import { conflictMarkers } from "./guards/conflict-markers.ts";
import { fileNames } from "./guards/file-names.ts";
import { forbid } from "./guards/forbid.ts";
import { interpreter } from "./guards/interpreter.ts";
import { largeFiles } from "./guards/large-files.ts";
import { mergedCommits } from "./guards/merged-commits.ts";
import { message } from "./guards/message.ts";
import { noCommitToBranch } from "./guards/no-commit-to-branch.ts";
import { noExecutables } from "./guards/no-executables.ts";
import { perlCompile } from "./guards/perl-compile.ts";
import { podSyntax } from "./guards/pod-syntax.ts";
import { privateKeys } from "./guards/private-keys.ts";
import { protectedBranches } from "./guards/protected-branches.ts";
import { syntax } from "./guards/syntax.ts";
import { ticket } from "./guards/ticket.ts";
import { whitespace } from "./guards/whitespace.ts";
import type { KnownProgram } from "./known-program.ts";
import { perlcritic } from "./perl/perlcritic.ts";
import { perltidy } from "./perl/perltidy.ts";
import { podtidy } from "./perl/podtidy.ts";
import { preCommit, prek } from "./pre-commit/index.ts";
import { presetTool } from "./presets/preset.ts";
import { LATER_PRESETS, PRESETS } from "./presets/presets.ts";
import { prettier } from "./prettier/index.ts";
import { prettierProgram } from "./prettier/program.ts";
import { readme } from "./readme/index.ts";

export const KNOWN_PROGRAMS: readonly KnownProgram[] = [prettierProgram, ...PRESETS];

export const isOnlySuggested = (name: string): boolean =>
  KNOWN_PROGRAMS.some((program) => program.name === name && program.isOnlySuggested);

/**
 * Tools that were added after the first release. An older config may have a tool of its own under one of
 * these names.
 */
export const LATER_TOOLS: readonly { name: string }[] = [
  ...LATER_PRESETS,
  preCommit,
  prek,
  noExecutables,
];

/** Tools that no config lists run in this order. */
export const BUILT_IN_TOOLS: readonly Tool[] = [
  prettier,
  perltidy,
  podtidy,
  readme,
  perlcritic,
  ...PRESETS.map(presetTool),
  preCommit,
  prek,
  whitespace,
  conflictMarkers,
  forbid,
  syntax,
  largeFiles,
  privateKeys,
  fileNames,
  brokenSymlinks,
  noExecutables,
  author,
  perlCompile,
  podSyntax,
  interpreter,
  message,
  ticket,
  noCommitToBranch,
  protectedBranches,
  mergedCommits,
];
