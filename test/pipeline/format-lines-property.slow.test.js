// Random edits to untidy files, under the real formatters. One commit has many files, to be quick.
import fs from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";
import { testWith } from "../support/needs.js";
import { PROJECT, repositoryWith, succeed } from "../support/repository.js";

const LONG = "firstArgument,secondArgument,thirdArgument,fourthArgument,fifthArgument,sixthOne";

// In a statement, # becomes a number that no other statement has. So lines can be told apart.
const LANGUAGES = {
  prettier: {
    ending: "js",
    byHand: `node ${PROJECT}/node_modules/prettier/bin/prettier.cjs --write *.js`,
    statements: [
      "f#( 1,2 )",
      "let v#='a'",
      `g#(${LONG})`,
      "h#(\n      a#,b\n      )",
      "if(a#){b#()}",
      "if(c#){\n      d#( )\n   }",
      "// c#",
    ],
    block: (name, body) =>
      `function ${name}( ){\n${body.map((line) => `   ${line}\n`).join("")}}\n`,
  },
  perltidy: {
    ending: "pl",
    byHand: "perltidy -b -bext=/ *.pl",
    statements: [
      "f#(1,2);",
      "print   'v#';",
      `g#(${LONG.replace(/\w+/g, "$$$&")});`,
      "h#(\n      $a#,$b\n      );",
      "if($a#){b#();}",
      "if($c#){\n      d#( );\n   }",
    ],
    block: (name, body) => `sub ${name}{\n${body.map((line) => `  ${line}\n`).join("")}}\n`,
  },
  black: {
    ending: "py",
    byHand: "black -q .",
    statements: [
      "f#( 1,2 )",
      "v#='a'",
      `g#(${LONG},seventh)`,
      "h#(\n      a#,b\n      )",
      "if a#: b#()",
      "if c#:\n    d#( )",
    ],
    block: (name, body) => `def ${name}( ):\n${body.map((line) => `  ${line}\n`).join("")}  pass\n`,
  },
};

const edit = fc.record({
  kind: fc.constantFrom("insert", "replace", "delete", "move", "move block"),
  block: fc.nat(),
  at: fc.nat(),
  what: fc.nat(),
});
const example = fc.record({
  blocks: fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 5 }), {
    minLength: 3,
    maxLength: 6,
  }),
  edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
});

/** The old and the new text, the numbers of the new statements, and the blocks that no edit came near. */
function build({ statements, block: render }, { blocks: kinds, edits }) {
  let count = 100;
  const statement = (kind) => statements[kind % statements.length].replaceAll("#", ++count);
  const blocks = kinds.map((body, i) => ({ name: `block${i}`, body: body.map(statement) }));
  const textOf = (some) => some.map(({ name, body }) => render(name, body)).join("\n");
  const [old, lastOld, untouched] = [textOf(blocks), count, new Set(blocks)];
  for (const { kind, block: index, at, what } of edits) {
    const [block, other] = [blocks[index % blocks.length], blocks[what % blocks.length]];
    const position = at % Math.max(1, block.body.length);
    untouched.delete(block);
    if (kind === "insert" || kind === "replace")
      block.body.splice(position, Number(kind === "replace"), statement(what));
    else if (kind === "delete") block.body.splice(position, 1);
    else if (kind === "move") {
      untouched.delete(other);
      other.body.unshift(...block.body.splice(position, 1));
    } else {
      // A diff may just as well say that the others have moved.
      untouched.clear();
      blocks.push(...blocks.splice(index % blocks.length, 1));
    }
  }
  const added = Array.from({ length: count - lastOld }, (_, i) => String(lastOld + i + 1));
  return {
    old,
    edited: textOf(blocks),
    added,
    untouched: [...untouched].map(({ name, body }) =>
      render(name, body).replace(/( {2}pass|\})\n$/, ""),
    ),
  };
}

for (const [tool, language] of Object.entries(LANGUAGES)) {
  testWith(...(tool === "prettier" ? [] : [tool]))(
    `${tool}: the program is the same, edits are tidy, and a second run changes nothing`,
    () => {
      const numRuns = process.env.LONG === "1" ? 400 : 15;
      const cases = fc
        .sample(example, { seed: 1, numRuns })
        .map((each, i) => ({ name: `f${i}.${language.ending}`, ...build(language, each) }));
      const filesOf = (textOf) =>
        Object.fromEntries(cases.map((each) => [each.name, textOf(each)]));
      const repo = repositoryWith(
        { [tool]: { "format-lines": "changed" } },
        filesOf(({ old }) => old),
      );
      repo.stage(filesOf(({ edited }) => edited)).commit();

      function byHand(textOf) {
        const directory = repo.at("../by-hand").write(filesOf(textOf));
        succeed(directory.run(["sh", "-c", language.byHand]));
        const texts = filesOf(({ name }) => directory.disk(name));
        fs.rmSync(directory.root, { recursive: true });
        return texts;
      }
      const whole = byHand(({ edited }) => edited);
      const twice = byHand(({ name }) => whole[name]);
      const ofCommitted = byHand(({ name }) => repo.disk(name));
      const { files: unsettled } = JSON.parse(
        repo.tidyhook("check", "--since", "HEAD~", "--json").stdout,
      );

      for (const { name, added, untouched } of cases) {
        const text = repo.disk(name);
        const linesWith = (source, number) =>
          source.split("\n").filter((line) => line.includes(number));
        expect([whole[name], twice[name]], name).toContain(ofCommitted[name]);
        for (const number of added)
          expect(linesWith(text, number), name).toEqual(linesWith(whole[name], number));
        for (const block of untouched) expect(text, name).toContain(block);
        if (whole[name] === twice[name])
          expect(unsettled.map(({ path }) => path)).not.toContain(name);
      }
      expect(repo.isClean()).toBe(true);
    },
  );
}
