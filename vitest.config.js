import os from "node:os";
import { defineConfig } from "vitest/config";
import { tempDirectory } from "./test/support/temp-directory.js";

const shared = {
  exclude: ["**/node_modules/**"],
  globalSetup: "test/support/find-tools.js",
  provide: { tempDirectory: tempDirectory() },
  // Tests work in processes and directories of their own, so files can share what they import.
  isolate: false,
  // A guard against hangs. No test is about speed.
  testTimeout: process.env.LONG ? 1_800_000 : 300_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    // One more than the cores, as some tests wait for a timeout or for the registry.
    maxWorkers: os.availableParallelism() + 1,
    reporters: ["default", "./test/support/report-skips.js"],
    projects: [
      { test: { ...shared, name: "cold", include: ["test/**/*.test.js"] } },
      {
        test: {
          ...shared,
          name: "warm",
          include: ["test/pipeline/situations/*.test.js"],
          provide: { ...shared.provide, warm: true },
        },
      },
    ],
  },
});
