import os from "node:os";
import { defineConfig } from "vitest/config";

const shared = {
  exclude: ["**/node_modules/**"],
  globalSetup: "test/support/find-tools.js",
  // A guard against hangs. No test is about speed.
  testTimeout: 300_000,
  hookTimeout: 300_000,
};

export default defineConfig({
  test: {
    maxWorkers: os.availableParallelism(),
    reporters: ["default", "./test/support/report-skips.js"],
    projects: [
      { test: { ...shared, name: "cold", include: ["test/**/*.test.js"] } },
      {
        test: {
          ...shared,
          name: "warm",
          include: ["test/pipeline/situations/*.test.js"],
          provide: { warm: true },
        },
      },
    ],
  },
});
