import { expect, test } from "vitest";
import { node } from "../../lib/ecosystems/node.ts";
import { sandbox } from "../support/repository.js";

const ofNpm = (...names) =>
  JSON.stringify({
    packages: Object.fromEntries(names.map((name) => [`node_modules/${name}`, { version: "1" }])),
  });
const ofPnpm = (version) => `packages:\n\n  a@${version}:\n    resolution: {}\n`;
const url = (version) => `https://example.com/a-${version}.tgz`;

test.each([
  ["package-lock.json", ofNpm("a"), ".package-lock.json", ofNpm("a"), ofNpm("a", "b")],
  ["package-lock.json", ofNpm("a", "b"), ".package-lock.json", ofNpm("a", "b"), ofNpm("a")],
  ["pnpm-lock.yaml", ofPnpm(2), ".pnpm/lock.yaml", ofPnpm(2), ofPnpm(1)],
  [
    "yarn.lock",
    '  resolution: "a@npm:2"\n',
    ".yarn-state.yml",
    '"a@virtual:12ab#npm:2":\n',
    '"a@npm:1":\n',
  ],
  [
    "yarn.lock",
    `  resolved "${url(2)}"\n`,
    ".yarn-integrity",
    `{ "a@*": "${url(2)}" }`,
    `{ "a@*": "${url(1)}" }`,
  ],
])("packages are known to be from another %s: %#", (lockFile, lock, record, current, stale) => {
  const isInstalled = (text) => {
    const project = sandbox().write({ [lockFile]: lock, [`node_modules/${record}`]: text });
    return node.packages.isInstalledFrom(project.path(lockFile));
  };
  expect({ current: isInstalled(current), stale: isInstalled(stale) }).toEqual({
    current: true,
    stale: false,
  });
});
