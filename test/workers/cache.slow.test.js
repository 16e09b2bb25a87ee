import fs from "node:fs";
import { expect, test } from "vitest";
import {
  PROJECT,
  repository,
  repositoryWith,
  succeed,
  TIDY,
  TIDYHOOK,
  UNTIDY,
} from "../support/repository.js";
import { CACHE, check } from "./cache.support.js";

test("a tool of one's own is run every time", () => {
  const repo = repositoryWith(
    { x: { include: "a", format: ["sh", "-c", 'cat; echo >>"$HOME/runs"'] } },
    { a: "a\n" },
  );
  check(repo);
  check(repo);
  expect(repo.disk("../home/runs")).toBe("\n\n");
});

test.each([
  ["changed", (text) => text.replace("const", "wrong")],
  ["cut short", (text) => text.slice(0, -3)],
  ["empty", () => ""],
])("an entry that is %s is a miss", (_, damage) => {
  const repo = repository().seed({ "a.js": UNTIDY });
  const { patch } = check(repo);
  for (const name of fs.readdirSync(repo.path(`${CACHE}/new`)))
    repo.write({ [`${CACHE}/new/${name}`]: damage(repo.disk(`${CACHE}/new/${name}`)) });
  expect(check(repo)).toEqual({ patch, asked: expect.arrayContaining(["format a.js"]) });
});

test("a cache that cannot be written is no obstacle", () => {
  const repo = repository()
    .write({ [CACHE]: "a file" })
    .stage({ "a.js": UNTIDY });
  repo.commit();
  expect(repo.committed("a.js")).toBe(TIDY);
});

test("it is bounded: what goes unused for a generation is dropped", () => {
  const repo = repository().seed({ "a.js": UNTIDY, "b.js": UNTIDY });
  const fill = () => repo.write({ [`${CACHE}/new/ledger`]: ".".repeat(16_384) });
  fill();
  check(repo);
  fill();
  expect(check(repo, "a.js").asked).toEqual([]);
  expect(check(repo, "a.js", "b.js").asked).toEqual(["inspect b.js", "format b.js"]);
});

test("runs at the same time agree", async () => {
  const repo = repository().seed(
    Object.fromEntries(Array.from({ length: 20 }, (_, i) => [`${i}.js`, UNTIDY])),
  );
  const runs = [1, 2, 3].map(
    (i) => repo.start(["sh", "-c", `node ${TIDYHOOK} check --diff >../patch${i}`]).ended,
  );
  await Promise.all(runs);
  const { patch } = check(repo, "--no-cache");
  expect([1, 2, 3].map((i) => repo.disk(`../patch${i}`))).toEqual([patch, patch, patch]);
  expect(check(repo)).toEqual({ patch, asked: [] });
});

test("a commit with nothing to tidy starts no formatter, and reads no blob", () => {
  const repo = repository({ ".prettierrc": "", ".perltidyrc": "" });
  repo.stage({ "a.txt": "a\n" }).commit();
  const { stderr } = succeed(repo.stage({ "b.txt": "b\n" }).tidyhook("pre-commit", "--verbose"));
  expect(
    stderr
      .match(/^\+ \S+ \S+.*/gm)
      .map((line) => (line.includes("(cached)") ? "cached" : line.split(" ")[2])),
  ).toEqual(["rev-parse", "ls-files", "diff-index", "cached"]);
});

test("damaged compiled code is made anew", () => {
  const repo = repository().stage({ "a.js": UNTIDY });
  const copy = repo.at("../copy");
  for (const name of ["bin", "dist"])
    fs.cpSync(`${PROJECT}/${name}`, copy.path(name), { recursive: true });
  copy.link("prettier", ".");
  const run = () =>
    succeed(
      repo.stage({ "a.js": UNTIDY }).run(["node", copy.path("bin/tidyhook.js"), "pre-commit"]),
    );
  run();
  const compiled = fs.readdirSync(copy.path("dist")).filter((name) => name.endsWith(".compiled"));
  expect(compiled.join()).toMatch(/main-hook.*prettier-babel/);
  const ofHook = copy.path(`dist/${compiled.find((name) => name.startsWith("main-hook"))}`);
  const written = () => fs.statSync(ofHook).mtimeMs;
  const before = (run(), written());
  expect((run(), written()), "the same work stores nothing").toBe(before);
  for (const file of compiled.map((name) => copy.path(`dist/${name}`)))
    fs.writeFileSync(file, fs.readFileSync(file).fill(255, 1000, 50_000));
  fs.rmSync(repo.path(CACHE), { recursive: true });
  run();
  expect(repo.staged("a.js")).toBe(TIDY);
});
