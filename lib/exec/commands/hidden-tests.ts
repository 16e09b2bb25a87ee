/** With --passWithNoTests, Jest would pass in silence if the copy's path hid all tests from it. */
import { chooseAnotherPlace, hidesAllFromJest } from "../../ecosystems/dot-directories.ts";
import { findOnPath } from "../../ecosystems/search-paths.ts";
import { UserError } from "../../system/errors.ts";
import { prefixOf } from "../../system/paths.ts";
import { type ProcessSpec, runProcess } from "../../system/process.ts";
import { splitWords } from "../../system/text.ts";
import type { Directory, ToolContext } from "../../tool/tool.ts";
import { MAX_OUTPUT } from "../environment.ts";
import { scriptsFor } from "../node-packages.ts";
export async function assertTestsNotHidden(
  { repo, staged, options }: ToolContext,
  { top, kind }: Directory,
  { command, cwd, env }: ProcessSpec,
  output: string,
): Promise<void> {
  if (kind !== "snapshot" || !/^No tests found/m.test(output)) return;
  const jest = findOnPath("jest", env);
  const scripts = await scriptsFor(staged, prefixOf(top, cwd));
  const words = command.flatMap((word) => [word, ...splitWords(scripts.get(word) ?? "")]);
  const config = words.flatMap((word, i) =>
    /^--config=|^(-c|--config)$/.test(word) ? words.slice(i, i + (word.includes("=") ? 1 : 2)) : [],
  );
  const limits = { milliseconds: options.timeout, outputBytes: MAX_OUTPUT };
  const shown =
    jest && (await runProcess({ command: [jest, "--showConfig", ...config], cwd, env }, limits));
  if (!shown || !hidesAllFromJest(String(shown.stdout), repo.root, top)) return;
  throw new UserError(
    `Jest finds no tests, as it ignores the path of the copy that it ran in: ${top.slice(0, -repo.root.length)}`,
    chooseAnotherPlace("that Jest does not ignore"),
  );
}
