#!/usr/bin/env node
const [major, minor] = process.versions.node.split(".").map(Number);
// The hook names the Node that installed it. That is tried only once, as it may be too old as well.
const otherNode = process.env.TIDYHOOK_NODE;
delete process.env.TIDYHOOK_NODE;
try {
  if (major < 20 || (major === 20 && minor < 19)) require("./old-node.js")("20.19", otherNode);
  else require("../dist/start.cjs");
} catch (error) {
  if (require("node:fs").existsSync(`${__dirname}/../dist/start.cjs`)) throw error;
  // pnpm and Bun link a checkout without building it.
  const checkout = require("node:path").dirname(__dirname);
  console.error(`tidyhook: the copy in ${checkout} has not been built`);
  console.error(
    require("node:fs").existsSync(`${checkout}/lib`)
      ? "Run `npm run build` there. Better, install the tarball that `npm pack` makes there."
      : "Pack the checkout again with `npm pack --ignore-scripts=false`, and install the new tarball.",
  );
  process.exitCode = 2;
}
