import { nearestWith } from "../../exec/commands/per-project.ts";
import { endings, type Preset } from "./preset.ts";
export const tsc: Preset = {
  name: "tsc",
  summary: "checks the types of each TypeScript project that has a change",
  files: { include: endings("ts tsx mts cts js jsx mjs cjs json") },
  detectedBy: { "tsconfig.json": /^/ },
  install: { npm: "typescript" },
  oldestVersion: "5.0",
  npmPackage: "typescript",
  run: ["--pretty", "false"],
  projects: {
    find: nearestWith("tsconfig.json"),
    // A project can refer to another only through its declarations, which are then built in the snapshot.
    async args(staged, prefix) {
      const settings = (await staged.readSettings(`${prefix}tsconfig.json`)) ?? "";
      return /^(?!\s*\/\/).*"references"\s*:\s*\[\s*[^\s\]]/m.test(settings)
        ? ["--build"]
        : ["--noEmit"];
    },
  },
  tree: true,
  isOnlySuggested: true,
  byHand: {
    whole: "--noEmit( (-p|--project) (\\.|(\\./)?tsconfig\\.json))?",
    needs: /^tsconfig.*\.json$/,
  },
};
