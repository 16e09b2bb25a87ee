// How close to an edit the formatting stays with `format-lines: changed`, on real, untidy files.
import fs from "node:fs";
import { diffArrays } from "diff";
import { Contender } from "./contenders.js";
import { median, ms } from "./figures.js";
import { plain } from "./set-ups.js";
import { textsOf } from "./sources.js";

const FILES_EACH = 50;
const NEAR = 5;
/** A line that starts a statement or is part of one, with a place where a space changes no meaning. */
const EDITABLE = /^(?!\s*(#|\/\/|\/?\*))[^"'`/#]*\w\(\w/;

/** The lines of `before` that are gone in `after`, and those before which something is inserted. */
function changedLines(before, after) {
  let at = 0;
  return diffArrays(before.split("\n"), after.split("\n")).flatMap(({ added, removed, count }) => {
    if (added) return [at];
    at += count;
    return removed ? Array.from({ length: count }, (_, i) => at - count + i) : [];
  });
}

export function oldCode() {
  const tools = { js: "prettier", pm: "perltidy", py: "black" };
  const results = Object.entries(tools).map(([ending, tool]) => {
    const files = textsOf(ending)
      .map((text, i) => {
        const lines = text.split("\n");
        const editable = [...lines.keys()].filter((at) =>
          EDITABLE.test(lines[at].replaceAll("$", "")),
        );
        const line = editable[(i * 7) % editable.length];
        const edited =
          line === undefined
            ? text
            : lines.with(line, lines[line].replace(/(\w\()(?=[\w$])/, "$1   ")).join("\n");
        return { name: `f${i}.${ending}`, text, edited, line };
      })
      .filter(({ text, edited }) => text !== edited)
      .slice(0, FILES_EACH);
    const config = JSON.stringify({ tools: { [tool]: { "format-lines": "changed" } } });
    const repo = new Contender("cold", plain, [
      [".tidyhook.yml", config],
      ...files.map(({ name, text }) => [name, text]),
    ]);
    // The note keeps the commit from being empty where tidying undoes every edit.
    repo.stage([["note.txt", "Edited\n"], ...files.map(({ name, edited }) => [name, edited])]);
    repo.commit();
    const changes = () =>
      files.map(({ name, edited }) =>
        changedLines(edited, fs.readFileSync(`${repo.root}/${name}`, "utf8")),
      );
    const near = changes().filter((lines, i) =>
      lines.every((at) => Math.abs(at - files[i].line) <= NEAR),
    ).length;
    repo.tidyhook("fix", ...files.map(({ name }) => name));
    const whole = changes()
      .map((lines) => new Set(lines).size)
      .sort((a, b) => a - b);
    repo.remove();
    return {
      near,
      count: files.length,
      text: `${tool} ${near}/${files.length} (whole: a median of ${whole[whole.length >> 1]} lines)`,
    };
  });
  const sum = (key) => results.reduce((total, result) => total + result[key], 0);
  return [
    ...results.map(({ text }) => text),
    `${((100 * sum("near")) / sum("count")).toFixed(1)}% within ${NEAR} lines`,
  ];
}

/** A reformat with an edit in every 1,000 lines, in a file of 2,000 lines and in one of 20,000. */
export function unformat() {
  const [small, large] = [2000, 20_000].map((count) => {
    const textOf = (lineOf) => Array.from({ length: count }, (_, i) => lineOf(i)).join("");
    const repo = new Contender("cold", plain, [
      ["a.js", textOf((i) => `f${i % 50}( ${i},'a' )\n`)],
    ]);
    const edited = textOf((i) => `f${i % 50}(${i}, "${i % 1000 === 500 ? "b" : "a"}");\n`);
    const times = { diff: [], unformat: [] };
    for (let round = 0; round < 3; round++) {
      repo.stage([["a.js", edited]]);
      for (const command of Object.keys(times))
        times[command].push(repo.tidyhook(command, "--no-cache"));
    }
    repo.remove();
    return times;
  });
  return Object.keys(small).map(
    (command) =>
      `${command} ${ms(small[command])}, ten times the size ${ms(large[command])} (${(median(large[command]) / median(small[command])).toFixed(1)}×)`,
  );
}
