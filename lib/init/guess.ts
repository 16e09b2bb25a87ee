/** The settings for a project that has no hook. It guesses little: mostly, it turns on what is set up. */
import { matcher, startsInterpreter } from "../config/globs.ts";
import { mayBeSettings } from "../ecosystems/file-kinds.ts";
import { baseName, directoryOf } from "../system/paths.ts";
import type { Language } from "../tools/known-program.ts";
import { isPod, PERL_CODE } from "../tools/perl/perl.ts";
import { BUILT_IN_TOOLS, isOnlySuggested, KNOWN_PROGRAMS } from "../tools/registry.ts";
import type { Tools } from "./config-text.ts";
import { minifiedFiles } from "./excludes.ts";
import { asData, asStrings, ownSettings, type ProjectFiles } from "./project-files.ts";

export interface Guess {
  tools: Tools;
  /** Settings files to write, by their path. */
  newFiles: Map<string, { text: string; purpose: string }>;
  /** The files that show that a tool is in use. */
  evidence: string[];
  remarks: string[];
}

/** Not HTML, YAML or Markdown: many of those are templates, which prettier breaks. */
const WEB_FILES = "*.{js,jsx,mjs,cjs,ts,tsx,mts,cts,css,scss,less}";
const OTHER_CODE = /\.(p[lm]|py|go|rs|c|cc|cpp|rb|php|java|kt|cs|swift|exs?)$/;
/** Enough to learn what kind of project it is. */
const SAMPLE = 200;

const OTHER_FORMATTERS = /^(deno\.jsonc?|rome\.json|\.?xo[.-]config\.\w+|\.jsbeautifyrc)$/;
const FORMATTER_PACKAGES =
  /"(oxfmt|dprint|@biomejs\/biome|(ts-|semi|neo)?standard|xo|gts|ultracite|vite-plus)"\s*:/;
const STYLE_RULES =
  /antfu|stylistic|airbnb|standard|\bxo\b|google|plugin[-:]prettier|prettier\/prettier|["'\s{](semi|quotes|indent)["']?\s*:/;

/** For each language: its files, and the line that would add a tool for it. */
const LANGUAGES: [name: Language | "PHP" | "Java", files: RegExp, line: string][] = [
  ["JavaScript or TypeScript", /\.[cm]?[jt]sx?$/, "fmt: { fix: [your-formatter] }"],
  ["Python", /\.py$/, "black: true"],
  ["Go", /\.go$/, "gofmt: true"],
  ["Rust", /\.rs$/, "rustfmt: true"],
  ["C or C++", /\.(c|cc|cpp)$/, "clang-format: true"],
  ["shell scripts", /\.(ba)?sh$/, "shfmt: true"],
  ["Ruby", /\.rb$/, "rubocop: true"],
  ["PHP", /\.php$/, 'pint: { fix: [vendor/bin/pint], include: "*.php" }'],
  ["Java", /\.java$/, 'java: { fix: [google-java-format, -i], include: "*.java" }'],
];

/** `detected` are the tools that staged or unadded settings files turn on by themselves. */
export async function guessSettings(
  projectFiles: ProjectFiles,
  detected: readonly string[],
): Promise<Guess> {
  const shown = await detectPresets(projectFiles);
  const suggested = [...shown.keys()].filter(isOnlySuggested);
  for (const name of suggested) shown.delete(name);
  const tools: Tools = new Map([...detected, ...shown.keys()].map((name) => [name, {}]));
  const guess: Guess = {
    tools,
    newFiles: new Map(),
    evidence: [...shown.values()].filter((path) => !/\.(go|tf)$/.test(path)),
    remarks:
      suggested.length > 0
        ? [
            `The project also has settings for ${suggested.join(", ")}. To run one on each commit, write \`${suggested[0] ?? ""}: true\` under \`tools\`.`,
          ]
        : [],
  };
  const scripts = asStrings(
    Object.values(
      asData((await projectFiles.readData(`${projectFiles.prefix}package.json`))?.scripts) ?? {},
    ),
  );
  for (const { name, settings } of BUILT_IN_TOOLS.filter(
    (tool) => tool.settings && !tools.has(tool.name) && !isOnlySuggested(tool.name),
  )) {
    // Settings that the program would not find count if the project's own script passes them.
    const passed = RegExp(`(?:^|\\s)${name}\\s[^&|;]*?(-c|--config)[= ](\\S+)`).exec(
      scripts.join(";").replaceAll(";", " ; "),
    );
    const [, flag = "", path = ""] = passed ?? [];
    if (
      !projectFiles.prefix &&
      Object.hasOwn(settings ?? {}, baseName(path)) &&
      projectFiles.has(path)
    )
      tools.set(name, { args: [flag, path] });
  }
  // Imports are sorted before the code is formatted, and ESLint's fixes come before prettier.
  if (tools.delete("prettier")) tools.set("prettier", {});
  await guessPerl(projectFiles, guess);

  const present = LANGUAGES.filter(([, files]) =>
    projectFiles.paths.some((path) => files.test(path)),
  );
  const isEmpty = tools.size + present.length === 0;
  if (
    (isEmpty || (await isWebProject(projectFiles))) &&
    !(await hasWebFormatter(projectFiles, tools))
  ) {
    tools.set("prettier", { include: WEB_FILES });
    guess.newFiles.set(`${projectFiles.prefix}.prettierrc`, {
      text: "{}\n",
      purpose: "prettier's default style",
    });
  }
  for (const [name, , line] of present)
    if (!KNOWN_PROGRAMS.some((program) => program.tidies === name && tools.has(program.name)))
      guess.remarks.push(
        `Nothing tidies your ${name}. To change that, add this under \`tools\` in .tidyhook.yml: ${line}`,
      );
  return guess;
}

/** By the name of each preset that the project uses, the file that shows it. */
export async function detectPresets(projectFiles: ProjectFiles): Promise<Map<string, string>> {
  const shown = new Map<string, string>();
  for (const { name, detectedBy = {}, defaults } of BUILT_IN_TOOLS) {
    const isItsFile = matcher(asStrings(defaults?.include));
    // Settings in a directory of their own, such as .config/, count only if a command passes them.
    const isFound = (path: string, glob: string): boolean => {
      const directory = glob.includes("/") ? "" : directoryOf(path);
      const isApart = /(^|\/)(\.config|configs?|\.github)\//.test(directory);
      return (
        !isApart ||
        projectFiles.paths.some(
          (each) =>
            each !== path && each.startsWith(directory) && isItsFile(each) && !mayBeSettings(each),
        )
      );
    };
    for (const [glob, content] of Object.entries(detectedBy)) {
      for (const path of ownSettings(projectFiles)
        .filter(matcher([glob]))
        .slice(0, SAMPLE))
        if (!shown.has(name) && isFound(path, glob) && content.test(await projectFiles.read(path)))
          shown.set(name, path);
    }
  }
  // Both would format the same files.
  if (shown.has("ruff-format")) shown.delete("black");
  return shown;
}

/** A project in another language often carries a few scripts along, which its team does not write. */
async function isWebProject(projectFiles: ProjectFiles): Promise<boolean> {
  const { paths, prefix } = projectFiles;
  const minified = new Set(await minifiedFiles(projectFiles));
  const web = paths.filter(matcher([WEB_FILES, "!*.min.*"])).filter((path) => !minified.has(path));
  const others = paths.filter((path) => OTHER_CODE.test(path));
  return (
    web.length > 0 && (projectFiles.has(`${prefix}package.json`) || web.length >= others.length)
  );
}

async function hasWebFormatter(projectFiles: ProjectFiles, tools: Tools): Promise<boolean> {
  if (["prettier", "biome", "oxfmt", "dprint"].some((name) => tools.has(name))) return true;
  for (const path of projectFiles.paths) {
    const name = baseName(path);
    const content =
      name === "package.json"
        ? FORMATTER_PACKAGES
        : /^(eslint\.config|\.eslintrc)/.test(name)
          ? STYLE_RULES
          : undefined;
    if (OTHER_FORMATTERS.test(name) || content?.test(await projectFiles.read(path))) return true;
  }
  return false;
}

async function guessPerl(
  projectFiles: ProjectFiles,
  { tools, newFiles, evidence, remarks }: Guess,
): Promise<void> {
  for (const tool of ["perltidy", "perlcritic"].filter((name) => !tools.has(name))) {
    const isProfile = new RegExp(`^[._]?${tool}[._-]?(rc|conf|cfg|ini)$`);
    const [path, ...more] = ownSettings(projectFiles)
      .filter((each) => isProfile.test(baseName(each)))
      .sort((a, b) => a.split("/").length - b.split("/").length);
    if (!path) continue;
    // A profile beside a lib/ of its own is for that distribution. One in xt/ or the like is for all.
    const directory = directoryOf(path);
    const isLocal =
      directory !== "" &&
      projectFiles.paths.some(
        (each) => each.startsWith(`${directory}lib/`) && !/(^|\/)x?t\/$/.test(directory),
      );
    tools.set(
      tool,
      isLocal
        ? { cwd: directory.slice(0, -1), args: [`--profile=${baseName(path)}`] }
        : { args: [`--profile=${path}`] },
    );
    evidence.push(path);
    if (more.length > 0) remarks.push(`${tool} uses ${path}. It does not use ${more.join(", ")}.`);
  }
  // A team that has chosen perltidy alone has no wish to see its POD reflowed.
  if (tools.has("perltidy")) return;

  // Many templates end in .t, so that counts only in a directory of tests. Prolog ends in .pl.
  const named = projectFiles.paths.filter((path) =>
    /\.(pl|pm|psgi)$|(^|\/)x?t\/.*\.t$/i.test(path),
  );
  const textsOf = (paths: string[]): Promise<string[]> =>
    Promise.all(paths.slice(0, SAMPLE).map((path) => projectFiles.read(path)));
  const scripts = (
    await textsOf(projectFiles.paths.filter((path) => !baseName(path).includes(".")))
  ).filter(
    (text) =>
      text.startsWith("#!") && startsInterpreter(text.split("\n", 1)[0] ?? "", PERL_CODE.shebang),
  );
  const code = [...(await textsOf(named)).filter((text) => !/^:- /m.test(text)), ...scripts];
  if (code.length > 0) {
    tools.set("perltidy", projectFiles.prefix ? { cwd: projectFiles.prefix.slice(0, -1) } : {});
    newFiles.set(`${projectFiles.prefix}.perltidyrc`, {
      text: "# Perl::Tidy's defaults\n",
      purpose: "perltidy's default style",
    });
  }
  if (
    !tools.has("podtidy") &&
    (projectFiles.paths.some(isPod) || code.some((text) => /^=(head\d|pod)\b/m.test(text)))
  ) {
    tools.set("podtidy", {});
    if (!projectFiles.prefix)
      newFiles.set(".podtidy-opts", { text: "--columns 72\n", purpose: "podtidy's width" });
  }
}
