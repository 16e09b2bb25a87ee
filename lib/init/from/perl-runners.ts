/** tidyall and precious. perltidy and perlcritic become presets, unless the old program has more to run. */
import { matcher, toTest } from "../../config/globs.ts";
import { splitWords } from "../../system/text.ts";
import { asData, asStrings, type ProjectFiles } from "../project-files.ts";
import { type BuiltInUse, type Task, Translation } from "../task.ts";
import { findProgram } from "./installed.ts";

/** One tool of such a config. */
interface Section {
  name: string;
  program: string;
  flags: string[];
  /** Keys and globs that no preset has. */
  untranslated: string[];
  include: string[];
  exclude: string[];
}

interface RunnerConfig {
  sections: Section[];
  /** How the old program runs all of them. */
  calls: Pick<Task, "name" | "words" | "isFixer" | "include" | "exclude">[];
}

const READERS = {
  "precious.toml": precious,
  ".precious.toml": precious,
  "tidyall.ini": tidyall,
  ".tidyallrc": tidyall,
};

export const NOW_TIDIES =
  "perltidy now tidies what you commit, also if the old hook only checked it.";

const PROFILE = /^--?pro(?:file)?=(?:\$\w+\/|\.\/)?(.+)/;
/** They say where perltidy's result and errors go, which the preset sees to. */
const OUTPUT_FLAG =
  /^--?(b|backup-and-modify-in-place|(bext|backup-file-extension)=.*|ast|assert-tidy|nst|no-?standard-output|se|standard-error-output|(o|outfile)=\/dev\/null|quiet)$/;

export async function fromPerlRunners(projectFiles: ProjectFiles): Promise<Translation[]> {
  const translations: Translation[] = [];
  for (const [name, read] of Object.entries(READERS)) {
    const source = projectFiles.prefix + name;
    if (!projectFiles.has(source)) continue;
    translations.push(translate(source, await read(projectFiles, source), projectFiles));
  }
  return translations;
}

function translate(
  source: string,
  config: RunnerConfig | undefined,
  projectFiles: ProjectFiles,
): Translation {
  const translation = new Translation(source);
  if (!config)
    translation.leaveOut("all of it", "it does not parse", "correct it, and run init again");
  const { sections = [], calls = [] } = config ?? {};
  const place = { hook: "pre-commit", cwd: projectFiles.prefix, effect: "fail" } as const;
  const uses = sections.map((section) => ({
    section,
    use: presetFor(section, sections, projectFiles),
  }));
  const runner = calls[0]?.words[0];
  translation.otherCommands.push(
    ...sections.map(({ name, program, flags }) =>
      [name, program, ...flags].join(" ").toLowerCase(),
    ),
  );

  if (
    runner &&
    findProgram(projectFiles, runner) &&
    uses.some(({ use }) => typeof use === "string")
  ) {
    for (const call of calls) translation.add({ ...place, ...call, options: { serial: true } });
    translation.isStillNeeded = true;
    translation.notes.push(
      `${runner} still runs ${sections.map(({ name }) => name).join(", ")}, so keep it and its config. What it tidies is now staged.`,
    );
    return translation;
  }
  for (const { section, use } of uses) {
    const { name, include, exclude } = section;
    if (typeof use === "string") {
      translation.leaveOut(
        name,
        use,
        runner && `install ${runner}, remove .tidyhook.yml, and run init again`,
      );
      continue;
    }
    // The old program did not know Perl scripts by their shebang.
    const files = include.length > 0 && { include, options: { shebang: [] } };
    translation.add({ ...place, words: [], ...files, exclude, builtIn: use });
    if (use.name === "perltidy") translation.notes.push(NOW_TIDIES);
  }
  return translation;
}

/** A string is the reason why no preset does the same. */
function presetFor(
  section: Section,
  all: readonly Section[],
  projectFiles: ProjectFiles,
): BuiltInUse | string {
  const { program, untranslated } = section;
  if (!/^perl(tidy|critic)$/.test(program))
    return "only perltidy and perlcritic are translated from this file";
  if (all.find((other) => other.program === program) !== section)
    return `${program} can be turned on only once`;
  if (untranslated[0]) return `its \`${untranslated[0]}\` is not translated`;
  return perlPreset(program, section.flags, projectFiles);
}

/** perltidy or perlcritic with these flags. A string is the reason why the preset does not do the same. */
export function perlPreset(
  program: string,
  given: readonly string[],
  projectFiles: ProjectFiles,
): BuiltInUse | string {
  const flags = splitWords(given.join(" ").replace(/(--?pro(file)?) /g, "$1="));
  const unknown = flags.find((flag) => !PROFILE.test(flag) && !OUTPUT_FLAG.test(flag));
  if (unknown) return `its \`${unknown}\` is not translated`;
  const profile = flags.map((flag) => PROFILE.exec(flag)?.[1]).find(Boolean);
  if (profile && !projectFiles.has(projectFiles.prefix + profile))
    return `its profile, ${profile}, is not in the repository`;
  if (!findProgram(projectFiles, program)) return `${program} is not installed`;
  // To name the usual profile would make each edit of it ask for trust.
  const isNamed = profile && profile !== `.${program}rc`;
  return { name: program, options: isNamed ? { args: [`--profile=${profile}`] } : {} };
}

async function precious(
  projectFiles: ProjectFiles,
  source: string,
): Promise<RunnerConfig | undefined> {
  const config = await projectFiles.readData(source);
  if (!config) return undefined;
  const exclude = asStrings(config.exclude);
  const commands = Object.entries(asData(config.commands) ?? {}).map(([name, command]) => {
    // It takes keys with either sign.
    const entries = Object.entries(asData(command) ?? {});
    return {
      name,
      keys: Object.fromEntries(entries.map(([key, value]) => [key.replaceAll("_", "-"), value])),
    };
  });
  const sections = commands.map(({ name, keys }) => {
    const [program = "", ...flags] = [keys.cmd, keys["lint-flags"], keys["tidy-flags"]].flatMap(
      asStrings,
    );
    const known =
      /^(type|include|exclude|cmd|(lint|tidy)-flags|(ok|lint-failure)-exit-codes|(expect|ignore)-stderr|invoke|path-args)$/;
    return {
      name,
      program,
      flags,
      untranslated: Object.keys(keys).filter((key) => !known.test(key)),
      include: asStrings(keys.include),
      exclude: [...exclude, ...asStrings(keys.exclude)],
    };
  });
  // It fails if it has no command of the type, or if all its files are excluded.
  const calls = ["tidy", "lint"].flatMap((type) => {
    const globs = commands
      .filter(({ keys }) => keys.type === type || keys.type === "both")
      .filter(({ keys }) => asStrings(keys.labels ?? "default").includes("default"))
      .flatMap(({ keys }) => asStrings(keys.include));
    const include = [...new Set(globs.filter((glob) => !glob.startsWith("!")))];
    const words = ["precious", type, "{files}"];
    const call = { name: `precious-${type}`, words, isFixer: type === "tidy", include, exclude };
    return include.length > 0 ? call : [];
  });
  return { sections, calls };
}

async function tidyall(projectFiles: ProjectFiles, source: string): Promise<RunnerConfig> {
  const [top = "", ...parts] = (await projectFiles.read(source)).split(/^\s*\[/m);
  const entriesOf = (text: string): [key: string, value: string][] =>
    Array.from(text.matchAll(/^[ \t]*(\w+)[ \t]*=(.*)/gm), ([, key = "", value = ""]) => [
      key,
      value,
    ]);
  const wordsOf = (text: string, wanted: string): string[] =>
    entriesOf(text).flatMap(([key, value]) => (key === wanted ? splitWords(value) : []));
  const globsOf = (text: string, key: string): string[] =>
    wordsOf(text, key).map((glob) => (glob.includes("/") ? glob : `/${glob}`));
  // Its globs do not cover what is below a directory that they match.
  const takesOthers = (glob: string): boolean => {
    const [ours, theirs] = [matcher([glob]), toTest(glob.replace(/^\//, ""), { dot: true })];
    const paths = projectFiles.allPaths.map((path) => path.slice(projectFiles.prefix.length));
    return paths.some((path) => ours(path) !== theirs(path));
  };
  const sections = parts.map((text) => {
    const include = globsOf(text, "select");
    const exclude = [...globsOf(top, "ignore"), ...globsOf(text, "ignore")];
    const name = text.slice(0, text.indexOf("]"));
    return {
      name,
      program: name.split(" ", 1).join().toLowerCase(),
      flags: [...wordsOf(text, "cmd"), ...wordsOf(text, "argv")],
      untranslated: [
        ...entriesOf(top + text)
          .map(([key]) => key)
          .filter((key) => !/^(select|ignore|argv|backup_ttl|no_(backups|cache)|jobs)$/.test(key)),
        ...[...include, ...exclude].filter(takesOthers),
      ],
      include,
      exclude,
    };
  });
  // Its own git hook has the mode "commit".
  const words = splitWords("tidyall --mode commit --quiet --no-cache --no-backups {files}");
  return { sections, calls: [{ name: "tidyall", words, isFixer: true }] };
}
