// Builds dist/ from lib/, after installing the dependencies if they are missing or out of date.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";

process.chdir(path.join(import.meta.dirname, ".."));
const manifest = JSON.parse(fs.readFileSync("package.json", "utf8"));

function installDependencies() {
  const wanted = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
  if (wanted.every((name) => fs.existsSync(`node_modules/${name}/package.json`))) return;
  // `npm install -g git+…` runs this script without the dev dependencies, and with settings in the
  // environment that would make a nested npm install globally too.
  const flags = ["--include=dev", "--global=false", "--location=project", "--dry-run=false"];
  execFileSync("npm", ["ci", "--ignore-scripts", "--prefix=.", ...flags], { stdio: [0, 2, 2] });
}

/** Names this exact build, so that no cache entry or warm worker outlives the code that made it. */
function buildId(sources) {
  const hash = createHash("sha256").update(manifest.version);
  for (const file of [...sources, "package-lock.json", "scripts/build.js", "scripts/bundle.js"]) {
    hash.update(file).update(fs.readFileSync(file));
  }
  return hash.digest("hex").slice(0, 16);
}

function bundledLicences(inputs) {
  const packages = new Set(
    inputs.flatMap((file) => file.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  return [...packages].sort().map((directory) => {
    const { name, version, license } = JSON.parse(fs.readFileSync(`${directory}/package.json`));
    const file = fs.readdirSync(directory).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(`${directory}/${file}`) : ""}`;
  });
}

async function build(id, sources) {
  const { bundle, bundleAsFunction } = await import("./bundle.js");
  const identity = { id, version: manifest.version };
  fs.rmSync("dist", { recursive: true, force: true });
  const inputs = await Promise.all([
    bundleAsFunction({ main: "lib/cli/main.ts", "main-hook": "lib/cli/main-hook.ts" }, identity),
    bundle(
      {
        start: "lib/cli/start.ts",
        "unpack-dependencies": "lib/cli/unpack-dependencies.ts",
        "prettier-worker": "lib/tools/prettier/worker.ts",
        "script-config": "lib/init/from/script-config.ts",
        "call-function": "lib/init/from/call-function.ts",
        "eslint-worker": "lib/tools/eslint/worker.ts",
        "warm-server": "lib/workers/warm/server.ts",
      },
      identity,
    ),
  ]);

  await bundle({ "json-schema": "lib/project/json-schema.ts" }, identity);
  const { jsonSchema } = (await import("../dist/json-schema.cjs")).default;
  fs.writeFileSync("dist/schema.json", JSON.stringify(jsonSchema));
  fs.rmSync("dist/json-schema.cjs");

  for (const file of sources.filter((name) => name.endsWith(".pl"))) {
    fs.copyFileSync(file, path.join("dist", path.basename(file)));
  }
  fs.writeFileSync("dist/LICENSES.txt", bundledLicences(inputs.flat()).join("\n\n"));
  fs.writeFileSync("dist/build-id", id);
}

// The package has dist/ and no lib/. npm runs `prepack` there too, if it was unpacked by hand.
if (fs.existsSync("lib")) {
  installDependencies();
  const sources = fs
    .readdirSync("lib", { recursive: true })
    .map((name) => path.join("lib", name))
    .filter((file) => fs.statSync(file).isFile())
    .sort();
  const id = buildId(sources);
  if (!fs.existsSync("dist/build-id") || fs.readFileSync("dist/build-id", "utf8") !== id) {
    await build(id, sources);
  }
}
