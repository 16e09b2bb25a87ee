import fs from "node:fs";
import { addFiles } from "../git/update-index.ts";
import { commandFor, managerOf } from "../hooks/managers.ts";
import { openProject } from "../project/project.ts";
import { table } from "../report/layout.ts";
import { EXIT } from "../report/report.ts";
import { shownPath, stdout } from "../report/screen.ts";
import { advice, announce } from "../report/text.ts";
import { plan } from "../setup/init/plan.ts";
import { UserError } from "../system/errors.ts";
import { enterRepository } from "./enter-repository.ts";
import { type InstallFlags, installInto } from "./install.ts";
import { trustAndSay } from "./trust.ts";

export async function init(flags: InstallFlags & { dryRun?: boolean }): Promise<number> {
  const { repo, cwd } = await enterRepository();
  const { files, remarks } = await plan(repo);
  const rows = files.map(({ path, text, purpose }) => ({
    cells: [stdout.colors.cyan(shownPath(path))],
    text: text === undefined ? `exists already; ${purpose}` : `new; ${purpose}`,
    detail: flags.dryRun ? text?.trimEnd().split("\n") : undefined,
  }));
  if (!flags.dryRun) {
    for (const { path, text } of files)
      if (text !== undefined) fs.writeFileSync(`${repo.root}/${path}`, text, { flag: "wx" });
    await addFiles(
      repo,
      files.map(({ path }) => path),
    );
  }
  const summary = flags.dryRun ? "would stage these settings" : "staged these settings";
  announce(stdout, files.length > 0 ? summary : "the settings are there already");
  stdout.inform(table(rows, stdout.width));
  stdout.print(advice(stdout, remarks));
  if (flags.dryRun) {
    announce(stdout, "would install the hook; nothing was changed");
    return EXIT.fine;
  }

  const project = await openProject(repo);
  const manager = flags.force || flags.chain ? undefined : managerOf(repo, "pre-commit");
  if (!manager) await installInto(project, cwd, flags);
  else await trustAndSay(project);
  if (manager && !manager.callsUs) {
    throw new UserError(
      `${manager.name} runs the hooks here, so none was installed`,
      `Add \`${commandFor("pre-commit")}\` to ${manager.file}, in place of lint-staged if that is there.`,
    );
  }
  stdout.inform(
    advice(stdout, ["Now commit as usual. To tidy all files at once, run `tidyhook fix`."]),
  );
  return EXIT.fine;
}
