import fs from "node:fs";
import { expect, test } from "vitest";
import { BROKEN, repository, repositoryWith, TIDY, UNTIDY } from "../../support/repository.js";

const NAMES = [
  "-rf",
  "--help",
  "a b",
  " a",
  "*",
  "[ab]",
  "{a,b}",
  "$(touch x)",
  "'\"`",
  "a\\b",
  "a\nb",
  "a\tb",
  ":(top)",
  "!a",
  "#a",
  "é€😀",
  "a:1:b",
  "$&",
  "d\n/a",
  "x".repeat(250),
];
const TOOLS = {
  prettier: { prettier: true },
  "a format tool": { own: { include: "*.js", format: ["sed", "s/   =  1/ = 1;/", "{file}"] } },
  "a fix tool": { own: { include: "*.js", fix: ["sed", "-i", "s/   =  1/ = 1;/", "{files}"] } },
};

test.each(Object.keys(TOOLS))("any name that git accepts works with %s", (tool) => {
  const repo = repositoryWith(TOOLS[tool])
    .seed({ "a.js": UNTIDY })
    .write({ "a.js": `${UNTIDY}// unstaged\n` });
  const files = NAMES.map((name) => `${name}.js`);
  repo.stage(Object.fromEntries(files.map((file) => [file, UNTIDY]))).commit();
  for (const file of files)
    expect({ committed: repo.committed(file), onDisk: repo.disk(file) }, file).toEqual({
      committed: TIDY,
      onDisk: TIDY,
    });
  expect({ gitStatus: repo.status(), committed: repo.committed("a.js") }).toEqual({
    gitStatus: " M a.js\n",
    committed: UNTIDY,
  });
});

test.runIf(process.platform === "linux").each(Object.keys(TOOLS))(
  "names that are not UTF-8 work with %s",
  (tool) => {
    const repo = repositoryWith(TOOLS[tool]);
    const paths = ["\xe9", "\xe8"].map((char) =>
      Buffer.from(`${repo.root}/caf${char}.js`, "latin1"),
    );
    paths.forEach((path, i) => fs.writeFileSync(path, `${UNTIDY}// ${i}\n`));
    repo.git("add", "--all");
    expect(repo.commit().output).toContain("caf\\xe9.js");
    expect([...paths.map((path) => fs.readFileSync(path, "utf8")), repo.isClean()]).toEqual([
      `${TIDY}// 0\n`,
      `${TIDY}// 1\n`,
      true,
    ]);
    expect({
      status: repo.tidyhook("undo").status,
      readFileSync: fs.readFileSync(paths[0], "utf8"),
    }).toEqual({ status: 0, readFileSync: `${UNTIDY}// 0\n` });
  },
);

test("control characters are escaped in output", () => {
  const repo = repository().stage({ "a\x1b[2J\nb.js": BROKEN });
  const { output } = repo.tryCommit();
  expect({
    "has a\\x1b[2J\\nb.js:2:7": output.includes("a\\x1b[2J\\nb.js:2:7"),
    "has \u001b": output.includes("\x1b"),
  }).toEqual({ "has a\\x1b[2J\\nb.js:2:7": true, "has \u001b": false });
});
