#!/usr/bin/env node
try {
  require("../dist/start.cjs");
} catch (error) {
  if (require("node:fs").existsSync(`${__dirname}/../dist/start.cjs`)) throw error;
  // pnpm and Bun link a checkout without building it.
  const checkout = require("node:path").dirname(__dirname);
  console.error(`tidyhook: the copy in ${checkout} has not been built`);
  console.error(
    "Run `npm run build` there. Better, install the tarball that `npm pack` makes there.",
  );
  process.exitCode = 2;
}
