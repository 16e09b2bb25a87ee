import { parse } from "yaml";
import { repository } from "../support/repository.js";

export const bare = (files) => repository(files, { install: false });
export const added = (repo) =>
  repo.git("diff", "--cached", "--name-only").split("\n").filter(Boolean);
export const GUARDS = { "conflict-markers": true, "file-names": true };

export const configOf = (repo) => parse(repo.staged(".tidyhook.yml"));
export const toolsOf = (repo) =>
  Object.keys(configOf(repo).tools).filter((name) => !(name in GUARDS));
