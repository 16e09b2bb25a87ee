import os from "node:os";
import { defineConfig } from "vitest/config";
import { tempDirectory } from "./test/support/temp-directory.js";

const SLOW = "test/**/*.slow.test.js";

const project = (name, include, { exclude = [], warm = false } = {}) => ({
  // In the bundle, the build fills this in.
  define: { BUILD: { id: "test", version: "0.0.0" } },
  test: {
    name,
    include: [include],
    exclude: ["**/node_modules/**", ...exclude],
    globalSetup: "test/support/find-tools.js",
    provide: { tempDirectory: tempDirectory(), warm },
    // Tests work in processes and directories of their own, so files can share what they import.
    isolate: false,
    // A spare worker that starts right after a file was written is not used, as its inputs are uncertain.
    // Only that miss is tried again, and never a wrong text.
    retry: {
      count: 2,
      condition: /\{ text: (.*), isWarm: false \} to .* \{ text: \1, isWarm: true \}/,
    },
    // A guard against hangs. No test is about speed.
    testTimeout: process.env.LONG ? 1_800_000 : 300_000,
    hookTimeout: 300_000,
  },
});

export default defineConfig({
  test: {
    // One more than the cores, as some tests wait for a timeout or for the registry.
    maxWorkers: os.availableParallelism() + 1,
    reporters: ["default", "./test/support/report-skips.js"],
    projects: [
      project("quick", "test/**/*.test.js", { exclude: [SLOW] }),
      project("slow", SLOW),
      project("warm", "test/pipeline/situations/*.test.js", { warm: true }),
    ],
  },
});
