import { expect, test } from "vitest";
import { parse } from "yaml";
import { repository } from "../support/repository.js";

const ONE = { "tsconfig.json": "{}\n" };

test.each([
  ["tsc --noEmit", ONE, { tsc: true }],
  ["tsc --noEmit", { ...ONE, "web/tsconfig.json": "{}\n" }, { tsc: { run: ["tsc", "--noEmit"] } }],
  ["tsc --noEmit --strict", ONE, { tsc: { run: ["tsc", "--noEmit", "--strict"] } }],
  ["mypy .", {}, { mypy: true }],
  ["mypy {staged_files}", {}, { mypy: { lint: ["mypy", "{files}"] } }],
  ["golangci-lint run ./...", { "go.mod": "" }, { "golangci-lint": true }],
  ["cargo clippy", { "Cargo.toml": "" }, { clippy: true }],
  ["yamllint --strict {staged_files}", {}, { yamllint: { args: ["--strict"] } }],
  ["codespell {staged_files}", {}, { codespell: true }],
  ["bundle exec rubocop -a --force-exclusion {staged_files}", {}, { rubocop: true }],
  ["tofu fmt {staged_files}", {}, { terraform: true }],
  ["stylua {staged_files}", {}, { stylua: true }],
])("lefthook's `%s`, with %j", (run, files, tools) => {
  const commands = { [Object.keys(tools)[0]]: { run, stage_fixed: true } };
  const config = { "lefthook.yml": JSON.stringify({ "pre-commit": { commands } }) };
  const repo = repository({ ...config, ...files }, { install: false });
  repo.tidyhook("init");
  expect(parse(repo.staged(".tidyhook.yml")).tools).toMatchObject(tools);
});
