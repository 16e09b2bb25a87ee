// The oracle is git: the same script, run by hand in a clean checkout of what is staged.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { repositoryWith, shell, succeed } from "../support/repository.js";

const SEEDS = process.env.LONG === "1" ? [1, 2, 3, 4] : [1];
const numRuns = process.env.LONG === "1" ? 100 : 12;

const TRACKED = {
  ".gitattributes": "* text=auto\n*.bat eol=crlf\n",
  text: "1\n2\n3\n4\n5\n",
  "dir/file": "1\n2\n3\n4\n5\n",
  "old.bat": "1\r\n2\r\n3\r\n4\r\n5\r\n",
  image: "\0old\r\n",
  script: "#!/bin/sh\n",
};
const TEXTS = ["text", "dir/file", "old.bat"];
const PATHS = [...TEXTS, "image", "script", "new", "new.bat", "dir", "text/below"];

/** Each clears what is in its way first, as a generator does. */
const WRITE = (path, bytes) =>
  `rm -rf ${path}; d=$(dirname ${path}); [ -d $d ] || { rm -f $d; mkdir $d; }; printf '${bytes}' >${path}`;
const ACTIONS = {
  text: (path) => WRITE(path, "made\\n"),
  binary: (path) => WRITE(path, "\\0a\\r\\nb\\n"),
  edit: (path) => `[ ! -f ${path} ] || sed -i 1s/1/one/ ${path}`,
  unchanged: (path) => `[ ! -f ${path} ] || sed -i s/absent/x/ ${path}`,
  remove: (path) => `rm -rf ${path}`,
  "+x": (path) => `[ ! -f ${path} ] || chmod +x ${path}`,
  "-x": (path) => `[ ! -f ${path} ] || chmod -x ${path}`,
};

const script = fc
  .array(fc.tuple(fc.constantFrom(...Object.values(ACTIONS)), fc.constantFrom(...PATHS)), {
    minLength: 1,
    maxLength: 4,
  })
  .map((steps) => [...steps.map(([action, path]) => action(path)), "git add -A"].join("\n"));
const scenario = fc.record({
  scripts: fc.tuple(script, script),
  edited: fc.oneof(fc.constant([]), fc.subarray(TEXTS)),
});

const LOOK = 'git add -A && git write-tree >"$RUN_DIR/seen"';
const TOOLS = {
  first: { run: shell('. "$RUN_DIR/0"'), "on-change": "stage" },
  second: { run: shell('. "$RUN_DIR/1"'), "on-change": "stage" },
  look: { run: shell(LOOK) },
};

function checkRun(runDir, model, { scripts, edited }) {
  runDir.write({ ...scripts });
  const [repo, byHand] = ["repo", "by-hand"].map((name) => runDir.at(name));
  for (const { root } of [repo, byHand]) fs.cpSync(model.root, root, { recursive: true });
  for (const code of scripts) succeed(byHand.run(["sh", "-c", code]));
  const wanted = byHand.git("write-tree");

  for (const file of edited)
    fs.appendFileSync(repo.path(file), file.endsWith("bat") ? "mine\r\n" : "mine\n");
  for (const file of TEXTS) fs.chmodSync(repo.path(file), 0o600);
  const modes = () => Object.keys(TRACKED).map((file) => fs.statSync(repo.path(file)).mode);
  const before = { ...repo.state(), modes: modes() };
  const { output } = succeed(repo.tidyhook("pre-commit"));

  expect({ staged: repo.git("write-tree"), seen: runDir.disk("seen") }, output).toEqual({
    staged: wanted,
    seen: wanted,
  });
  for (const file of edited) expect(repo.disk(file), output).toContain("mine");
  if (edited.length === 0) expect(repo.status().match(/^.[^ ].*/gm), output).toBe(null);
  expect(succeed(repo.tidyhook("undo")).output).not.toContain("not restored");
  expect({ ...repo.state(), modes: modes() }, output).toEqual(before);
}

test.each(SEEDS)(
  "commands' edits are staged as git would stage them, and undo takes them back (seed %d)",
  { timeout: 1_800_000 },
  (seed) => {
    const model = repositoryWith(TOOLS, TRACKED).stage({ cue: "" });
    let runs = 0;
    const property = fc.property(scenario, (example) => {
      const directory = model.at(`../${++runs}`);
      checkRun(directory.with({ RUN_DIR: directory.root }), model, example);
    });
    fc.assert(property, { seed, numRuns, endOnFailure: true });
  },
);
