/** The smallest settings that fit a repository: what `init` is going to do. */
import fs from "node:fs";
import { Document, isMap, isSeq, parseDocument, visit } from "yaml";
import { matcher, startsInterpreter } from "../../config/globs.ts";
import { CONFIG_NAMES } from "../../config/settings.ts";
import type { Repository } from "../../git/repository.ts";
import { readStaged } from "../../git/staged.ts";
import { attempt } from "../../system/errors.ts";
import { isPod, PERL_CODE } from "../../tools/perl/perl.ts";
import { findAnyConfig } from "../../tools/prettier/config-files.ts";
import { BUILT_IN_TOOLS } from "../../tools/registry.ts";
import { PRETTIER_CONFIGS, SETTINGS_NAMES, unaddedSettings } from "../settings-files.ts";
import { type ToolEntry, translateLintStaged } from "./lint-staged.ts";
import { projectFiles, type ProjectFiles } from "./project-files.ts";

/** One with no `text` is there already, and only needs staging. */
interface PlannedFile {
  path: string;
  text?: string;
  purpose: string;
}

export interface Plan {
  files: PlannedFile[];
  /** What is left for the user to do. */
  remarks: string[];
}

const WEB_CODE = /\.([cm]?[jt]sx?|vue|css|scss|less|graphql)$/;
const OFFERED_GUARDS = ["conflict-markers", "file-names"];
/** Enough to learn what kind of project it is. */
const SAMPLE = 200;

export async function plan(repo: Repository): Promise<Plan> {
  const staged = await readStaged(repo);
  const found = await projectFiles(repo, staged);
  const has = (name: string): boolean =>
    staged.tree.has(name) || attempt(() => fs.lstatSync(`${repo.root}/${name}`)) !== undefined;
  const { source, tools, untranslated } = await translateLintStaged(found);
  const detectedBy = await detectPresets(found);
  for (const name of detectedBy.keys()) if (!tools.has(name)) tools.set(name, {});

  const unadded = [...unaddedSettings(repo, staged), ...detectedBy.values()].filter(
    (path) => !staged.tree.has(path) && !path.endsWith(".go"),
  );
  const files: PlannedFile[] = [...new Set(unadded)].map((path) => ({
    path,
    purpose: "only staged settings count",
  }));
  const remarks = untranslated.map((what) => `Not translated from lint-staged: ${what}.`);
  const config = CONFIG_NAMES.find(has);
  if (config) {
    const text = await found.read(config);
    const absent = [...tools.keys()].filter((name) => !text.includes(name));
    if (absent.length > 0)
      remarks.push(`${config} is kept as it is. You could add: ${absent.join(", ")}.`);
    if (namesTools(text)) return { files, remarks };
  } else if (source) {
    remarks.push(`The lint-staged config in ${source} is translated; you can remove it.`);
  }
  const writesConfig = !config && tools.size > 0;

  if (!has(".perltidyrc") && !has(".perltidyrc.sweetened")) {
    // A team that has chosen perltidy alone has no wish to see its POD reflowed.
    files.push(...(await perlSettings(found)).filter(({ path }) => !has(path)));
  }
  const hasFormatter =
    PRETTIER_CONFIGS.some(has) ||
    (writesConfig && tools.has("prettier")) ||
    tools.has("biome") ||
    !!(await findAnyConfig(staged.tree));
  const isBare = files.length + tools.size === 0 && !SETTINGS_NAMES.some(has);
  if (!hasFormatter && (isBare || found.paths.some((path) => WEB_CODE.test(path))))
    files.push(await prettierSettings(found));

  if (writesConfig) {
    const purpose = `turns on ${[...tools.keys(), ...OFFERED_GUARDS].join(", ")}`;
    files.push({ path: ".tidyhook.yml", text: configText(tools), purpose });
  }
  return { files, remarks };
}

/** Whoever has listed tools has made their choice. A config with only `exclude`, say, has not. */
function namesTools(config: string): boolean {
  const tools = parseDocument(config).get("tools");
  return isMap(tools) && tools.items.length > 0;
}

/** By the name of each preset that the project uses, the file that shows it. */
async function detectPresets(found: ProjectFiles): Promise<Map<string, string>> {
  const shown = new Map<string, string>();
  for (const { name, detectedBy = {} } of BUILT_IN_TOOLS) {
    for (const [glob, content] of Object.entries(detectedBy)) {
      for (const path of found.paths.filter(matcher([glob])).slice(0, SAMPLE))
        if (!shown.has(name) && content.test(await found.read(path))) shown.set(name, path);
    }
  }
  return shown;
}

async function prettierSettings(found: ProjectFiles): Promise<PlannedFile> {
  // A key with a map or a name, and not the version among the dependencies.
  return /"prettier"\s*:\s*(\{|"(@|\.|[\w-]*config))/.test(await found.read("package.json"))
    ? { path: "package.json", purpose: "it has prettier's settings" }
    : { path: ".prettierrc", text: "{}\n", purpose: "turns on prettier" };
}

async function perlSettings(found: ProjectFiles): Promise<PlannedFile[]> {
  const named = found.paths.filter(matcher(PERL_CODE.include));
  const textsOf = (paths: string[]): Promise<string[]> =>
    Promise.all(paths.slice(0, SAMPLE).map((path) => found.read(path)));
  const scripts = (await textsOf(found.paths.filter((path) => !path.includes(".")))).filter(
    (text) =>
      text.startsWith("#!") && startsInterpreter(text.split("\n", 1)[0] ?? "", PERL_CODE.shebang),
  );
  const code = [...(await textsOf(named)), ...scripts];
  const hasPod = found.paths.some(isPod) || code.some((text) => /^=(head\d|pod)\b/m.test(text));
  const perltidy = {
    path: ".perltidyrc",
    text: "# Perl::Tidy's defaults\n",
    purpose: "turns on perltidy",
  };
  const podtidy = { path: ".podtidy-opts", text: "--columns 72\n", purpose: "turns on podtidy" };
  return [...(code.length > 0 ? [perltidy] : []), ...(hasPod ? [podtidy] : [])];
}

function configText(tools: ReadonlyMap<string, ToolEntry>): string {
  const entries = [...tools].map(
    ([name, options]) => [name, Object.keys(options).length > 0 ? options : true] as const,
  );
  const document = new Document({ tools: new Map(entries) });
  visit(document, (_, node) => {
    if (isSeq(node) || isMap(node)) node.flow = isSeq(node);
  });
  const guards = OFFERED_GUARDS.map((name) => {
    const summary = BUILT_IN_TOOLS.find((tool) => tool.name === name)?.summary ?? "";
    return `  ${name}: true # ${summary}\n`;
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 }) + guards.join("");
}
