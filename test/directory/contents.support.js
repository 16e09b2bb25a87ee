import { repositoryWith, shell } from "../support/repository.js";

/** A repository whose tool runs the shell code that `probe` is given. */
export function probing(files = {}, tools = {}) {
  const repo = repositoryWith({ ...tools, x: { run: shell('eval "$CODE" >"$HOME/seen"') } }, files);
  let count = 0;
  const probe = (CODE, ...args) => {
    const { output } = repo
      .stage({ count: `${++count}\n` })
      .with({ CODE })
      .commit(...args);
    return Object.assign(repo.disk("../home/seen"), { output });
  };
  return { repo, probe, see: (...args) => String(probe(...args)) };
}
