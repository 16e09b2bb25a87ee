// Real source files of 3 to 15 kB: ESLint's lib/, and the modules of Perl::Critic.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

function textsBelow(directory, ending) {
  return fs
    .readdirSync(directory, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => fs.readFileSync(path.join(directory, name), "utf8"))
    .filter(({ length }) => length >= 3000 && length <= 15_000);
}

const LANGUAGES = {
  js: {
    comment: "//",
    texts: () => textsBelow(`${import.meta.dirname}/../node_modules/eslint/lib`, ".js"),
  },
  pm: {
    comment: "#",
    texts() {
      const module = execFileSync("perl", ["-MPerl::Critic", "-e", 'print $INC{"Perl/Critic.pm"}']);
      return textsBelow(String(module).replace(/\.pm$/, ""), ".pm");
    },
  },
};

/** Gives `count` files for each round. It moves on through the sources, and no content comes twice. */
export function filesFor(ending, count) {
  const { comment, texts } = LANGUAGES[ending];
  const all = texts();
  return (round) =>
    Array.from({ length: count }, (_, i) => [
      `src/${Math.floor(i / 100)}/file${i}.${ending}`,
      `${comment} File ${i} of round ${round}\n${all[(round * count + i) % all.length]}`,
    ]);
}
