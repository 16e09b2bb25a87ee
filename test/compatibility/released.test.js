// What a released build stored must open whole in this one.
import fs from "node:fs";
import Ajv from "ajv";
import { format } from "prettier";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { PROJECT, repository, succeed, TIDY, UNTIDY } from "../support/repository.js";

const STORED = `${PROJECT}/fixtures/released/5c34fbf`;
const read = (name) => fs.readFileSync(`${STORED}/${name}`, "utf8");
const CONFIG = read("project/.tidyhook.yml");

/** The project before its first commit, with the old approvals and one set of old hooks. */
function released(hooks) {
  const files = { ".tidyhook.yml": CONFIG, "bin/lint.sh": read("project/bin/lint.sh") };
  const repo = repository(files, { install: false, commit: false });
  for (const name of hooks ? fs.readdirSync(`${STORED}/hooks/${hooks}`) : []) {
    const script = read(`hooks/${hooks}/${name}`)
      .replaceAll("@TIDYHOOK@", PROJECT)
      .replaceAll("@NODE@", process.execPath);
    repo.write({ [`.git/hooks/${name}`]: script });
  }
  return repo.write({ ".git/tidyhook/trust.json": read("trust.json") });
}

const hooksIn = (repo) =>
  fs.readdirSync(repo.path(".git/hooks")).filter((name) => !name.endsWith(".sample"));

test("the config is accepted, by the schema too, and all its tools are on", () => {
  const { stdout } = succeed(released().tidyhook("list"));
  for (const [name, options] of Object.entries(parse(CONFIG).tools))
    if (options) expect(stdout).toMatch(new RegExp(`^ +${name} +on `, "m"));
  const schema = JSON.parse(fs.readFileSync(`${PROJECT}/dist/schema.json`, "utf8"));
  expect(new Ajv({ strict: false }).validate(schema, parse(CONFIG))).toBe(true);
});

test.each([
  ["plain", "pre-commit\n", []],
  ["absolute", "pre-commit\n", []],
  ["chained", "chained\npre-commit\n", ["pre-commit"]],
])("the %s hooks run with the old approvals, and uninstall", (hooks, ran, left) => {
  const repo = released(hooks).stage({ "a.js": UNTIDY, "b.txt": "quiet\n", "c.cfg": "old\n" });
  repo.git("commit", "-q", "-m", "OPS-1: Start");
  expect(["a.js", "b.txt", "c.cfg"].map((name) => repo.committed(name))).toEqual([
    TIDY,
    "QUIET\n",
    "new\n",
  ]);
  expect(repo.disk("../home/ran")).toBe(ran);
  succeed(repo.tidyhook("uninstall"));
  expect(hooksIn(repo)).toEqual(left);
  for (const name of left) expect(repo.disk(`.git/hooks/${name}`)).not.toContain("tidyhook");
});

test("doctor has no complaint about the old hooks and approvals", () => {
  const { stdout } = released("plain").tidyhook("doctor");
  expect(stdout.match(/ok +\S+ hook +installed/g)).toHaveLength(5);
  expect(stdout).toMatch(/ok +trust +nothing new/);
});

test("an old record undoes", async () => {
  const repo = released();
  repo
    .stage({
      ".tidyhook.yml": await format(CONFIG, { parser: "yaml" }),
      "a.js": TIDY,
      "b.txt": "QUIET\n",
    })
    .write({ "a.js": `${TIDY}let b;\n` });
  fs.cpSync(`${STORED}/undo`, repo.path(".git/tidyhook/undo"), { recursive: true });
  expect(repo.tidyhook("undo", "--list").stdout).toMatch(/1 .* pre-commit +.*a\.js, b\.txt/);
  succeed(repo.tidyhook("undo"));
  expect([
    repo.staged("a.js"),
    repo.disk("a.js"),
    repo.staged("b.txt"),
    repo.disk(".tidyhook.yml"),
  ]).toEqual([UNTIDY, `${UNTIDY}let  b\n`, "quiet\n", CONFIG]);
});

test("the JSON still has every key, with the same value", () => {
  const repo = released().stage({ "a.js": UNTIDY, "b.txt": "quiet\n", "c.cfg": "bad\n" });
  expect(JSON.parse(repo.tidyhook("check", "--staged", "--json").stdout)).toMatchObject(
    JSON.parse(read("check.json")),
  );
});
