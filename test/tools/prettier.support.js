import fs from "node:fs";
import { expect } from "vitest";
import { PROJECT, succeed } from "../support/repository.js";

const CLI = `${PROJECT}/node_modules/prettier/bin/prettier.cjs`;

/** Commits `files`, and expects what `prettier --write` gives in a copy of the tree. */
export function expectAsCommandLine(repo, files) {
  const copy = repo.stage(files).at("../copy");
  fs.cpSync(repo.root, copy.root, { recursive: true });
  succeed(copy.run([process.execPath, CLI, "--write", "--ignore-unknown", ...Object.keys(files)]));
  repo.commit();
  for (const file of Object.keys(files)) expect(repo.committed(file), file).toBe(copy.disk(file));
  expect(Object.keys(files).some((file) => repo.committed(file) !== files[file])).toBe(true);
  expect(repo.isClean()).toBe(true);
}
