/** The scripts of package.json that are there only for the old hooks. */
import type { ConfiguredManager } from "../install/old-managers.ts";
import { escapeRegex } from "../system/text.ts";
import { expandScript } from "./as-own-tool.ts";
import { hooksAmongScripts } from "./from/husky-scripts.ts";
import { scriptsOf } from "./manifest-edits.ts";
import type { Script } from "./other-users.ts";
import type { ProjectFiles } from "./project-files.ts";
import type { Translation } from "./task.ts";

/** Those that husky ran as hooks, and then those by which a hook started a program that is `gone`. */
export async function scriptsOfHooks(
  projectFiles: ProjectFiles,
  managers: readonly ConfiguredManager[],
  translations: readonly Translation[],
  gone: readonly { name: string }[],
): Promise<string[]> {
  const manifest = (await projectFiles.readData(`${projectFiles.prefix}package.json`)) ?? {};
  const scripts = scriptsOf(manifest);
  const commands = translations.flatMap(({ tasks }) => tasks.map(({ words }) => words));
  const called = commands.map((words) => expandScript(words, manifest));
  const ofHusky = await hooksAmongScripts(projectFiles);
  const texts = await Promise.all(
    managers.flatMap(({ files }) => files).map((file) => projectFiles.read(file)),
  );
  const ofKeys = managers.map(({ key = "" }) => JSON.stringify(manifest[key] ?? ""));
  const hooks = { lines: [...texts, ...ofKeys, ...ofHusky.map(({ line }) => line)] };
  // npm also runs `prepush` before a script `push`. The script `commit` gets its checks from the hook.
  const isAroundScript = (name: string): boolean =>
    name !== "precommit" && scripts.has(/^(?:pre|post)(.+)/.exec(name)?.[1] ?? "");
  const names = [
    ...ofHusky.map(({ name }) => name).filter((name) => !isAroundScript(name)),
    ...[...scripts]
      .filter(
        ([, line]) => gone.some(({ name }) => callsProgram(line, name)) && !called.includes(line),
      )
      .filter(([name, line]) => line === name || starts(name)(hooks))
      .map(([name]) => name),
  ];
  const tools = { lines: commands.map((words) => words.join(" ")) };
  return names.filter((name) => !starts(name)(tools));
}

export const callsProgram = (line: string, name: string): boolean =>
  new RegExp(`(^|[\\s/"'])${escapeRegex(name)}(@\\S+|\\.js)?($|[\\s"';&|])`).test(line);

export const starts = (name: string): ((script: Pick<Script, "lines">) => boolean) => {
  const call = new RegExp(
    `\\b(npm|pnpm|yarn|bun|run(-[sp])?) (-\\S+ )*${escapeRegex(name)}(?![\\w:-])`,
  );
  return ({ lines }) => lines.some((line) => call.test(line));
};
