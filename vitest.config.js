import os from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    exclude: ["**/node_modules/**"],
    globalSetup: "test/support/find-tools.js",
    maxWorkers: os.availableParallelism(),
    // A guard against hangs. No test is about speed.
    testTimeout: 300_000,
  },
});
