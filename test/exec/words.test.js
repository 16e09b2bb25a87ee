import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { withFiles, withPlaceForFiles } from "../../lib/exec/commands/words.ts";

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
