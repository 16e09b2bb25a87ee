/** Which hooks an overcommit config turns on, and their settings with the defaults filled in. */
import { parseDocument } from "yaml";
import type { HookName } from "../../config/hook-names.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { COMMAND_HOOKS } from "./overcommit-commands.ts";
import { GUARDS } from "./overcommit-guards.ts";

export const SOURCE = ".overcommit.yml";
export const LOCAL_CONFIG = ".local-overcommit.yml";

export const STAGES = {
  PreCommit: "pre-commit",
  PrepareCommitMsg: "prepare-commit-msg",
  CommitMsg: "commit-msg",
  PostCommit: "post-commit",
  PostCheckout: "post-checkout",
  PostMerge: "post-merge",
  PostRewrite: "post-rewrite",
  PrePush: "pre-push",
  PreRebase: "pre-rebase",
} as const;

/** overcommit's other hooks. A `command` does not make one of them a plain command. */
const WRITTEN_IN_RUBY =
  /^(Chamber\w+|Commitplease|Dogma|Flay|Foodcritic|GerritChangeId|GinkgoFocus|GitGuilt|GoVet|HtmlTidy|ImageOptim|IndexTags|JavaCheckstyle|Jsl|LicenseHeader|LineEndings|MessageFormat|Minitest|NginxTest|PhpCsFixer|Pronto|PuppetMetadataJsonLint|Pyflakes|RailsSchemaUpToDate|ReplaceBranch|RubyLint|RussianNovel|Scalariform|Scalastyle|Solargraph|SpellCheck|SubmoduleStatus|TestUnit|TravisLint|W3c\w+|XmlSyntax|YardCoverage)$/;

export interface OvercommitHook {
  name: string;
  stage: HookName;
  /** What the config says of this very hook. */
  written: Data;
  /** With what `ALL` and overcommit itself say. */
  keys: Data;
  isBuiltIn: boolean;
  /** The project's file that defines it. */
  plugin?: string;
}

/** Undefined if it does not parse. The file that overcommit writes at first has only comments. */
export async function readOvercommitConfig(projectFiles: ProjectFiles): Promise<Data | undefined> {
  const { contents, errors } = parseDocument(await projectFiles.read(SOURCE));
  return !contents && errors.length === 0 ? {} : projectFiles.readData(SOURCE);
}

/** Ruby reads YAML 1.1, where `no` is false. */
function settingsIn(value: unknown): Data {
  const entries = Object.entries(asData(value) ?? {}).filter(([, each]) => each !== null);
  return Object.fromEntries(
    entries.map(([key, each]) => [
      key,
      typeof each === "string" && /^(yes|on|no|off)$/i.test(each) ? /^(yes|on)$/i.test(each) : each,
    ]),
  );
}

/** The hooks of one section that are on. `ALL` beats overcommit's defaults, and a hook's own keys beat `ALL`. */
export function enabledHooks(
  config: Data,
  section: string,
  stage: HookName,
  projectFiles: ProjectFiles,
): OvercommitHook[] {
  const { ALL, ...named } = asData(config[section]) ?? {};
  const all = settingsIn(ALL);
  const defaults = new Map([
    ...GUARDS.filter((guard) => guard.stage === stage).flatMap(({ hooks }) =>
      Object.entries(hooks),
    ),
    ...Object.entries(COMMAND_HOOKS[stage] ?? {}).map(
      ([name, hook]) => [name, hook.defaults] as const,
    ),
  ]);
  const [top = ".git-hooks"] = asStrings(config.plugin_directory);
  const directory = `${top.replace(/^\.\/|\/$/g, "")}/${stage.replaceAll("-", "_")}/`;
  const plugins = new Map(
    projectFiles.allPaths
      .filter(
        (path) => path.startsWith(directory) && /^\w+\.rb$/.test(path.slice(directory.length)),
      )
      .map((path) => [camelCase(path.slice(directory.length, -3)), path]),
  );

  const names = new Set([...Object.keys(named), ...defaults.keys(), ...plugins.keys()]);
  return [...names].flatMap((name) => {
    const written = settingsIn(named[name]);
    const env = { ...asData(all.env), ...asData(written.env) };
    // overcommit has no hooks for Perl, so a config that names one means to have it on.
    const own = defaults.get(name) ?? { enabled: /^Perl(Tidy|Critic)$/i.test(name) };
    const keys: Data = { ...own, ...all, ...written, env };
    const isOn = keys.enabled === true && (keys.skip !== true || keys.required === true);
    const isBuiltIn = defaults.has(name) || WRITTEN_IN_RUBY.test(name);
    return isOn ? { name, stage, written, keys, isBuiltIn, plugin: plugins.get(name) } : [];
  });
}

const camelCase = (name: string): string =>
  name.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
