import { posix } from "node:path";
import { nearestWith } from "../../exec/commands/per-project.ts";
import type { Projects } from "../../exec/commands/spec.ts";
import type { Tree } from "../../git/tree.ts";
import { UserError } from "../../system/errors.ts";
import { baseName } from "../../system/paths.ts";

const isSettings = (path: string): boolean => /^tsconfig.*\.json$/.test(baseName(path));

async function allSettings(staged: Tree): Promise<{ path: string; text: string }[]> {
  const paths = staged
    .endingIn(".json")
    .map(({ path }) => path)
    .filter(isSettings);
  return Promise.all(
    paths.map(async (path) => ({ path, text: (await staged.readSettings(path)) ?? "" })),
  );
}

export const typeScriptProjects: Projects = {
  // A file such as tsconfig.base.json also belongs to the projects that name it.
  async find(staged, path) {
    const isBase = isSettings(path) && baseName(path) !== "tsconfig.json";
    const naming = (isBase ? await allSettings(staged) : []).filter(({ text }) =>
      text.includes(baseName(path)),
    );
    return [path, ...naming.map((each) => each.path)].flatMap((each) =>
      nearestWith(staged, each, "tsconfig.json"),
    );
  },

  // A project can refer to another only through the other project's declarations, which are then built in the
  // snapshot.
  async args(staged, prefix) {
    const settings = (await staged.readSettings(`${prefix}tsconfig.json`)) ?? "";
    if (!/^(?!\s*\/\/).*"references"\s*:\s*\[\s*[^\s\]]/m.test(settings)) return ["--noEmit"];
    for (const { path, text } of await allSettings(staged)) assertOutputStays(path, text);
    return ["--build"];
  },
};

/** A neighbour of the project is a link in the snapshot, so a build would replace its real files. */
function assertOutputStays(path: string, text: string): void {
  const code = text.replace(/^\s*\/\/.*/gm, "");
  for (const [, key = "", place = ""] of code.matchAll(
    /"(outDir|outFile|declarationDir)"\s*:\s*"([^"]*)"/g,
  ))
    if (place.startsWith("/") || /^\.\.(\/|$)/.test(posix.join(path, "..", place)))
      throw new UserError(
        `its ${key} lies outside the repository, and \`tsc --build\` would write there`,
        "Define the tool with a command of your own, as in `tsc: { run: [tsc, --noEmit] }`.",
        { path },
      );
}
