import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { withFiles, withPlaceForFiles } from "../../lib/exec/commands/words.ts";
import { hasOwnCause } from "../../lib/exec/failures.ts";
import { repositoryWith, shell } from "../support/repository.js";

const NAMES = ["a b", "$(c)'"];

test.each([
  [["sh", "-c", "printf '<%s>' {files}"]],
  [["sh", "-c", `printf '<%s>' "{files}"`]],
  [["bash", "-euc", "printf '<%s>' '{files}'"]],
  [["env", "A=1", "sh", "-c", "printf '<%s>' {files}", "name"]],
  [["sh", "-c", `printf '<%s>' "$@"`]],
  [["sh", "-c", `printf '<%s>' "$0" "$@"`]],
  [["sh", "-c", `printf %s "$(printf '<%s>' {files})"`]],
  [["sh", "-c", "printf %s \"`printf '<%s>' {files}`\""]],
  [["sh", "-c", `printf '<%s>' {files} | awk '{ printf "%s", $0 }'`]],
  [["sh", "-c", `printf '<%s>' "$@" | awk '{ printf "%s", $0 }'`]],
  [["sh", "-c", `: "$0"; printf '<%s>' {files}`]],
  [["printf", "<%s>"]],
])("%j gets every file", (command) => {
  const [program, ...args] = withFiles(withPlaceForFiles(command, "x"), NAMES);
  expect(spawnSync(program, args, { encoding: "utf8" }).stdout).toBe("<a b><$(c)'>");
});

test.each(["{file}", '"{file}"', "'{file}'", '"$(printf %s {file})"'])(
  "%s in a line of shell is one name, and no code",
  (word) => {
    for (const name of NAMES) {
      const [program, ...args] = withFiles(["sh", "-c", `printf '<%s>' ${word}`], [name]);
      expect(spawnSync(program, args, { encoding: "utf8" }).stdout).toBe(`<${name}>`);
    }
  },
);

test("{files} within another word is refused", () => {
  expect(() => withPlaceForFiles(["lint", "--in={files}"], "x")).toThrow("a word of its own");
});

test.each([
  [["node", "-e", "("], true],
  [["git", "status", "--no-such-flag"], true],
  [["grep", "--no-such-flag"], true],
  [["sh", "-c", "if"], true],
  [["node", "-r", "./missing", "-e", "0"], false],
  [["cat", "missing"], false],
])("the output of %j explains the failure: %s", ([program, ...args], expected) => {
  expect(hasOwnCause(spawnSync(program, args, { encoding: "utf8" }).stderr)).toBe(expected);
});

test.each([
  [{ run: shell("cat missing") }, true],
  [{ run: ["grep", "--no-such-flag"] }, false],
  [{ fix: shell("cat missing"), "in-place": true }, false],
])("in-place is advised for %j: %s", (x, expected) => {
  const { status, output } = repositoryWith({ x }, { a: "a\n" }).tidyhook("check");
  expect([status, output.includes("in-place: true")]).toEqual([1, expected]);
});
