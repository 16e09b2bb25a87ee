// How esbuild bundles lib/. Most of this is here to shorten the start of a hook.
import { isAscii } from "node:buffer";
import fs from "node:fs";
import * as esbuild from "esbuild";

/**
 * The package's dependencies find files of their own at run time, or are seldom needed, so they stay
 * out of the bundle. What goes into it is a dev dependency, which users do not install.
 */
const EXTERNAL = Object.keys(JSON.parse(fs.readFileSync("package.json", "utf8")).dependencies);

const PRELUDE =
  '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;';

const STAND_INS = {
  // esbuild would copy all the exports of these for each file that imports them.
  "node:fs": 'export default require("fs");',
  "node:os": 'export default require("os");',
  "node:path": 'export default require("path"); export const { posix } = require("path");',
  // simple-git's logger would search the disk for this optional package.
  "supports-color": "module.exports = false;",
};

const standIns = {
  name: "stand-ins",
  setup(build) {
    build.onResolve({ filter: /^node:|^supports-color$/ }, ({ path, importer }) => {
      const isReplaced =
        path in STAND_INS && (importer.endsWith(".ts") || !path.startsWith("node:"));
      return isReplaced ? { path, namespace: "stand-in" } : undefined;
    });
    build.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({
      contents: STAND_INS[path],
    }));
  },
};

/** Writes dist/NAME.cjs for each entry point, and returns the files that went in. */
export async function bundle(entryPoints, identity, more = {}) {
  const { metafile } = await esbuild.build({
    entryPoints,
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20.19",
    mainFields: ["module", "main"],
    external: EXTERNAL,
    // The same parser as ES modules, of which only the used parts are bundled and run.
    alias: { yaml: "./node_modules/yaml/browser/index.js" },
    plugins: [standIns],
    define: {
      // An object would become a module of its own, which every other would have to call.
      "BUILD.id": JSON.stringify(identity.id),
      "BUILD.version": JSON.stringify(identity.version),
      "import.meta.url": "bundleUrl",
      "import.meta.dirname": "__dirname",
    },
    banner: { js: PRELUDE },
    logOverride: { "empty-import-meta": "silent" },
    metafile: true,
    ...more,
  });
  return Object.keys(metafile.inputs);
}

/** For what lib/cli/start.ts runs: one function, in ASCII, that never calls import(). */
export async function bundleAsFunction(entryPoints, identity) {
  const inputs = await bundle(entryPoints, identity, {
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "none",
    banner: { js: `(function (require, __filename, __dirname, kindsOfWork) {${PRELUDE}` },
    footer: { js: "})" },
  });
  for (const name of Object.keys(entryPoints)) {
    if (!isAscii(fs.readFileSync(`dist/${name}.cjs`)))
      throw new Error(`${name} is not ASCII: a regular expression needs an escape`);
  }
  return inputs;
}
