import { endings, named, type Preset } from "./preset.ts";

export const clangFormat: Preset = {
  name: "clang-format",
  summary: "formats C, C++ and Objective-C",
  kind: "formatter",
  files: { include: endings("c h cc hh cpp hpp cxx hxx m mm cu proto") },
  install: { apt: "clang-format" },
  oldestVersion: "14.0",
  settings: { ...named(".clang-format"), ...named("_clang-format") },
  fix: ["-i"],
  isStandalone: true,
  brokenCodes: [1],
  tidies: "C or C++",
  preCommitHooks: {
    "clang-format": {
      entry: "clang-format -i",
      types_or: ["c++", "c", "c#", "cuda", "java", "javascript", "json", "objective-c", "proto"],
    },
  },
  byHand: { writes: "-i", needless: "--?style=file", passed: "--?(fallback-)?style=.*" },
};
