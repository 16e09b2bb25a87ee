/** tidyall, precious and overcommit. Their perltidy and perlcritic are translated, and the rest is named. */
import { BUILT_IN_TOOLS } from "../../tools/registry.ts";
import { asData, asStrings, type ProjectFiles } from "../project-files.ts";
import { Translation } from "../task.ts";

/** One tool of such a config. */
interface Section {
  name: string;
  /** Its settings as one text, to find the profile in. */
  text: string;
  include: string[];
  exclude: string[];
}

export async function fromPerlRunners(projectFiles: ProjectFiles): Promise<Translation[]> {
  const readers = {
    "precious.toml": precious,
    ".precious.toml": precious,
    "tidyall.ini": tidyall,
    ".tidyallrc": tidyall,
    ".overcommit.yml": overcommit,
  };
  const translations: Translation[] = [];
  for (const [name, read] of Object.entries(readers)) {
    const source = projectFiles.prefix + name;
    if (!projectFiles.has(source)) continue;
    const translation = new Translation(source);
    for (const section of await read(projectFiles, source))
      addSection(translation, section, projectFiles);
    translations.push(translation);
  }
  return translations;
}

function addSection(
  translation: Translation,
  { name, text, include, exclude }: Section,
  projectFiles: ProjectFiles,
): void {
  const tool = /^(perltidy|perlcritic)\b/i.exec(name)?.[1]?.toLowerCase();
  if (!tool || translation.tasks.some(({ builtIn }) => builtIn?.name === tool)) {
    const builtIn = BUILT_IN_TOOLS.find((known) => known.name === name.toLowerCase());
    translation.leaveOut(
      name,
      "only perltidy and perlcritic are translated from this file",
      builtIn && `\`${builtIn.name}: true\``,
    );
    return;
  }
  const profile = /--?pro(?:file)?["',= ]+(?:\$\w+\/|\.\/)?([^\s"',\]]+)/.exec(text)?.[1];
  if (profile && !projectFiles.has(projectFiles.prefix + profile)) {
    translation.leaveOut(
      name,
      `its profile, ${profile}, is not in the repository`,
      `\`${tool}: { args: [--profile=PATH] }\``,
    );
    return;
  }
  translation.add({
    words: [],
    hook: "pre-commit",
    cwd: projectFiles.prefix,
    effect: "stage",
    sequence: translation.source,
    include: include.length > 0 ? include : undefined,
    exclude,
    builtIn: { name: tool, options: profile ? { args: [`--profile=${profile}`] } : {} },
  });
  if (tool === "perltidy")
    translation.notes.push(
      "perltidy now tidies what you commit, also if the old hook only checked it.",
    );
}

async function precious(projectFiles: ProjectFiles, source: string): Promise<Section[]> {
  const config = await projectFiles.readData(source);
  return Object.entries(asData(config?.commands) ?? {}).map(([name, command]) => ({
    name,
    text: JSON.stringify(command),
    include: asStrings(asData(command)?.include),
    exclude: [...asStrings(config?.exclude), ...asStrings(asData(command)?.exclude)],
  }));
}

async function tidyall(projectFiles: ProjectFiles, source: string): Promise<Section[]> {
  const [top = "", ...sections] = (await projectFiles.read(source)).split(/^\[/m);
  const valuesOf = (text: string, key: string): string[] =>
    Array.from(text.matchAll(new RegExp(`^${key}\\s*=\\s*(.+)`, "gm")), ([, value = ""]) =>
      value.trim().split(/\s+/),
    )
      .flat()
      .map((glob) => (glob.includes("/") ? glob : `/${glob}`));
  return sections.map((text) => ({
    name: text.slice(0, text.indexOf("]")),
    text,
    include: valuesOf(text, "select"),
    exclude: [...valuesOf(top, "ignore"), ...valuesOf(text, "ignore")],
  }));
}

async function overcommit(projectFiles: ProjectFiles, source: string): Promise<Section[]> {
  const hooks = Object.values((await projectFiles.readData(source)) ?? {}).flatMap((group) =>
    Object.entries(asData(group) ?? {}),
  );
  return hooks
    .filter(([name, hook]) => name !== "ALL" && asData(hook)?.enabled !== false)
    .map(([name, hook]) => ({
      name,
      text: JSON.stringify(hook),
      include: asStrings(asData(hook)?.include),
      exclude: asStrings(asData(hook)?.exclude),
    }));
}
