import { repository, shell } from "../support/repository.js";

/** A command that notes its name when it ends. It fails if a.txt names it. */
export const noting = (name, before = ":") =>
  shell(`${before}; echo ${name} >>"$HOME/ended"; ! grep -qw ${name} a.txt`);
export const slow = (name) => noting(name, "sleep 0.5");

export const withTools = (tools, more) =>
  repository({ ".tidyhook.yml": JSON.stringify({ concurrency: 4, tools, ...more }) });

export function commitWith(repo, text) {
  repo.write({ "../home/ended": "" });
  const { status, output } = repo.stage({ "a.txt": text }).tryCommit();
  return { status, output, ended: repo.disk("../home/ended").split("\n").filter(Boolean) };
}
