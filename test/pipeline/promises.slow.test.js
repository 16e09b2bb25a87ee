import fs from "node:fs";
import fc from "fast-check";
import { format } from "prettier";
import { expect, test } from "vitest";
import { repository } from "../support/repository.js";

const SEEDS = process.env.LONG === "1" ? [1, 2, 3, 4] : [1];
const numRuns = process.env.LONG === "1" ? 250 : 16;

const line = fc.oneof(
  {
    weight: 40,
    arbitrary: fc
      .tuple(
        fc.constantFrom("f#( 1,2 )", "g#();", "// é #", "if(a#){b()}", "x =   '#'"),
        fc.nat(99),
      )
      .map(([text, n]) => text.replace("#", n)),
  },
  { weight: 1, arbitrary: fc.constant("let = = ;") },
);
const text = fc.array(line, { minLength: 1, maxLength: 5 }).map((lines) => `${lines.join("\n")}\n`);
const file = fc.record({
  name: fc.string({ unit: fc.constantFrom(..."ab -*[]'\"\\\n\té$:"), minLength: 1, maxLength: 4 }),
  directory: fc.constantFrom("", "d/", "d/e f/"),
  head: fc.option(text, { freq: 3 }),
  staged: fc.option(text, { freq: 4 }),
  working: fc.oneof(
    fc.constant("as staged"),
    fc.constant("as staged"),
    text.map((more) => ({ more })),
    text,
    fc.constant("deleted"),
  ),
  isCrlf: fc.boolean(),
  isNamed: fc.boolean(),
});
const history = fc.record({
  files: fc.uniqueArray(file, { minLength: 1, maxLength: 4, selector: ({ name }) => name }),
  way: fc.constantFrom("plain", "-a", "--amend", "--only", "--include"),
  eol: fc.constantFrom("", "text=auto", "text eol=crlf"),
  from: fc.constantFrom(".", "sub"),
});

const tidy = (source) => format(source, { parser: "babel" }).catch(() => undefined);

/** Builds the history in an empty repository, and returns the arguments of the commit. */
function build(repo, { files, way, eol }) {
  const version = (key) =>
    Object.fromEntries(
      files.filter((each) => each[key] !== null).map((each) => [each.path, each.form(each[key])]),
    );
  repo
    .seed({ ".gitattributes": `*.js ${eol}\n`, ...version("head") })
    .stage({ ...version("staged"), "always.txt": "a change" });
  for (const { path, form, working, head, staged } of files) {
    if (working === "deleted") fs.rmSync(repo.path(path), { force: true });
    else if (working !== "as staged")
      repo.write({ [path]: form(working.more ? (staged ?? head ?? "") + working.more : working) });
  }
  const named = files.filter(
    (each) => each.isNamed && (each.head ?? each.staged) !== null && repo.exists(each.path),
  );
  const paths = ["always.txt", ...named.map(({ path }) => path)].map(
    (path) => `:(top,literal)${path}`,
  );
  return way === "plain"
    ? []
    : ["--only", "--include"].includes(way)
      ? [way, "--", ...paths]
      : [way];
}

const readOr = (repo, name) =>
  repo.run(["git", "cat-file", "-e", name]).status === 0 ? repo.blob(name) : undefined;

async function checkPromises(repo, { files: plain, ...rest }) {
  const files = plain.map((each) => ({
    ...each,
    path: `${each.directory}${each.name}.js`,
    form: (content) => (each.isCrlf ? content.replaceAll("\n", "\r\n") : content),
  }));
  const args = build(repo, { files, ...rest });
  // Git alone, in a twin, shows what this commit takes and what it leaves staged.
  const twin = repo.at(`${repo.root}-twin`);
  fs.cpSync(repo.root, twin.root, { recursive: true });
  twin.at(rest.from).commit("--no-verify", ...args);
  for (const each of files) {
    each.taken = readOr(twin, `HEAD:${each.path}`);
    each.isInCommit = each.taken !== undefined && each.taken !== readOr(repo, `HEAD:${each.path}`);
    each.expected = each.isInCommit ? await tidy(each.taken) : each.taken;
    each.onDisk = repo.exists(each.path) ? repo.disk(each.path) : undefined;
  }

  const before = [repo.state(), repo.git("rev-parse", "HEAD")];
  const { status, output } = repo.at(rest.from).tryCommit(...args);
  const failing = files.filter((each) => each.isInCommit && each.expected === undefined);
  if (failing.length > 0) {
    // Promise 3: nothing has changed, and all failures are shown.
    expect({ status, stateAndHead: [repo.state(), repo.git("rev-parse", "HEAD")] }).toEqual({
      status: 1,
      stateAndHead: before,
    });
    expect(output.match(/\.js:\d+:\d+ /g)).toHaveLength(failing.length);
    return;
  }
  expect(status, output).toBe(0);
  for (const { path, form, taken, expected, isInCommit, onDisk } of files) {
    // Promise 1: the commit is tidy(what was staged), and the rest of the index is as git left it.
    expect(readOr(repo, `HEAD:${path}`)).toBe(expected);
    expect(readOr(repo, `:0:${path}`)).toBe(isInCommit ? expected : readOr(twin, `:0:${path}`));
    // Promise 2: unstaged work is on disk, at most tidied.
    const now = repo.exists(path) ? repo.disk(path) : undefined;
    const tidied = onDisk && (await tidy(onDisk));
    if (onDisk === undefined || expected === taken) expect(now).toBe(onDisk);
    else if (tidied !== undefined) expect(now).toBe(rest.eol ? form(tidied) : tidied);
    else expect(now.replace(/[\s;'"]/g, "")).toBe(onDisk.replace(/[\s;'"]/g, ""));
  }
  expect(repo.git("ls-files", "--others")).toBe(twin.git("ls-files", "--others"));
}

test.each(SEEDS)(
  "random histories keep the three promises (seed %d)",
  { timeout: 1_800_000 },
  async (seed) => {
    const model = repository();
    let runs = 0;
    const property = fc.asyncProperty(history, async (example) => {
      const repo = model.at(`../${++runs}`);
      fs.cpSync(model.root, repo.root, { recursive: true });
      await checkPromises(repo, example);
    });
    await fc.assert(property, { seed, numRuns });
  },
);
