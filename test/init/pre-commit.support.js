import fs from "node:fs";
import { testWith } from "../support/needs.js";
import { repository } from "../support/repository.js";

export const CONFIG = ".pre-commit-config.yaml";
export const json = JSON.stringify;
export const withPreCommit = testWith("pre-commit");

/** Records its calls. Each effect but `look` is set off by a word in a file. */
const RECORD = `#!/bin/sh
id=$1 effect=$2; shift 2
for file in "\${@:-}"; do echo "$id $file" >>"$HOME/calls"; done
case $effect in
  fix*) grep -qs untidy -- /dev/null "$@" || exit 0; sed -i "s/untidy/by-$id/" "$@"; [ $effect = fix ] ;;
  refuse) ! grep -s bad -- /dev/null "$@" ;;
esac
`;

export function withHookRepository() {
  const repo = repository({ record: RECORD }, { install: false });
  const hooks = repo.at("../hooks");
  const manifest = [{ id: "theirs", name: "theirs", language: "script", entry: "record" }];
  hooks.git("init", "-q");
  hooks.seed({ record: RECORD, ".pre-commit-hooks.yaml": json(manifest) }).git("tag", "v1");
  return { repo, hooks: hooks.root };
}

export function takeCalls({ env }) {
  const file = `${env.HOME}/calls`;
  const calls = fs.readFileSync(file, { encoding: "utf8", flag: "a+" }).split("\n");
  fs.rmSync(file);
  return [...new Set(calls)].sort();
}
