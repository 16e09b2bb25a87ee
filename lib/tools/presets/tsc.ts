import { endings, type Preset } from "./preset.ts";
import { typeScriptProjects } from "./tsc-projects.ts";
export const tsc: Preset = {
  name: "tsc",
  summary: "checks the types of each TypeScript project that has a change",
  files: { include: endings("ts tsx mts cts js jsx mjs cjs json") },
  detectedBy: { "tsconfig.json": /^/ },
  install: { npm: "typescript" },
  oldestVersion: "5.0",
  npmPackage: "typescript",
  run: ["--pretty", "false"],
  projects: typeScriptProjects,
  tree: true,
  isOnlySuggested: true,
  byHand: {
    whole: "--noEmit( (-p|--project) (\\.|(\\./)?tsconfig\\.json))?",
    needs: /^tsconfig.*\.json$/,
  },
};
