import { parse } from "yaml";
import { repository, succeed } from "../support/repository.js";

export const json = JSON.stringify;
export const lint = (...words) => ({ lint: [...words, "{files}"], serial: true });
export const staging = (options) => ({ ...options, "on-change": "stage" });

export function translated(files, ...flags) {
  const repo = repository(files, { install: false });
  const { stdout } = succeed(repo.tidyhook("init", ...flags));
  return { repo, stdout, ...parse(repo.staged(".tidyhook.yml")) };
}

export const fromLintStaged = (config, files) =>
  translated({ ".lintstagedrc.json": json(config), ...files });
