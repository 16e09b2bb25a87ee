/** overcommit. It only checks, so a linter that it ran becomes a `lint` command, and no preset that fixes. */
import { isDeepStrictEqual } from "node:util";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { type Task, Translation } from "../task.ts";
import { COMMAND_HOOKS } from "./overcommit-commands.ts";
import {
  type OvercommitHook,
  enabledHooks,
  LOCAL_CONFIG,
  readOvercommitConfig,
  SOURCE,
  STAGES,
} from "./overcommit-config.ts";
import { filesOf, globsOf } from "./overcommit-files.ts";
import { type Guard, GUARDS } from "./overcommit-guards.ts";
import {
  commandTask,
  type OvercommitProject,
  filesOfHook,
  optionsOf,
  taskFor,
} from "./overcommit-hook.ts";
import { NOW_TIDIES, perlPreset } from "./perl-runners.ts";

/** The keys of any hook that are translated, or that say nothing about what runs. */
const COMMON_KEYS =
  /^(enabled|skip|description|quiet|processors|parallelize|required|requires_files|required_librar(y|ies)|install_command|env|include|exclude(_branches)?|on_fail|on_warn|problem_on_unmodified_line|skip_file_checkout)$/;
const COMMAND_KEYS = ["command", "flags", "required_executable", "targets"];
const NEAREST: Readonly<Record<string, string>> = {
  MessageFormat: "the guard `ticket`, or a `run` command on commit-msg",
  ReplaceBranch: "the guard `ticket`",
  LineEndings: "`eol` in .gitattributes",
};

export async function fromOvercommit(projectFiles: ProjectFiles): Promise<Translation[]> {
  if (projectFiles.prefix !== "" || !projectFiles.has(SOURCE)) return [];
  const translation = new Translation(SOURCE);
  const config = await readOvercommitConfig(projectFiles);
  if (!config) {
    translation.leaveOut("all of it", "it does not parse", "correct it, and run init again");
    return [translation];
  }
  const [path] = config.gemfile === true ? ["Gemfile"] : asStrings(config.gemfile);
  const texts = path ? [path, `${path}.lock`].map((file) => projectFiles.read(file)) : [];
  const gemfile = path ? { path, text: (await Promise.all(texts)).join("\n") } : undefined;
  const project = { translation, projectFiles, gemfile };

  for (const [section, stage] of Object.entries(STAGES)) {
    const all = enabledHooks(config, section, stage, projectFiles);
    const hooks = stage === "pre-commit" ? withSharedExclude(all, config, project) : all;
    const guarded = GUARDS.filter((guard) => guard.stage === stage).flatMap((guard) => {
      const own = hooks.filter(({ name, plugin }) => !plugin && Object.hasOwn(guard.hooks, name));
      if (own.length > 0) addGuard(guard, own, project);
      return own;
    });
    for (const hook of hooks.filter((each) => !guarded.includes(each))) addHook(hook, project);
    const shared = asData(asData(config[section])?.ALL) ?? {};
    for (const key of unknownKeys(shared, COMMAND_KEYS))
      leaveOutKey(key, `ALL in ${section}`, translation);
    if (shared.enabled === true)
      translation.leaveOut(
        `the other hooks of ${section}`,
        "`ALL` turns on every hook that overcommit has, and init translates only those that it knows",
      );
  }
  if (projectFiles.has(LOCAL_CONFIG))
    translation.leaveOut(LOCAL_CONFIG, "it is one person's", ".tidyhook.local.yml");
  return [translation];
}

/** An `exclude` that holds for every hook is written once, at the top of the config. */
function withSharedExclude(
  hooks: OvercommitHook[],
  config: Data,
  project: OvercommitProject,
): OvercommitHook[] {
  const shared = asData(asData(config.PreCommit)?.ALL)?.exclude;
  const { exclude, options } = filesOf([], globsOf(shared), project.projectFiles.allPaths);
  if (!shared || options["exclude-regex"] || hooks.some(({ keys }) => keys.exclude !== shared))
    return hooks;
  project.translation.exclude.push(...exclude);
  return hooks.map((hook) => ({ ...hook, keys: { ...hook.keys, exclude: [] } }));
}

function addGuard(
  guard: Guard,
  hooks: readonly OvercommitHook[],
  project: OvercommitProject,
): void {
  const { translation, projectFiles } = project;
  const leaveOut = (hook: string, key: string): void =>
    translation.leaveOut(
      `\`${key}\` of ${hook}`,
      `${guard.name} has nothing like it`,
      `${guard.name} as it is written, or a tool of your own`,
    );
  for (const { name, written } of hooks)
    for (const key of unknownKeys(written, guard.keys ?? [])) leaveOut(name, key);

  // Where hooks that share a guard disagree, the guard has the default, which lets nothing through.
  const [first = {}, ...others] = hooks.map((hook) =>
    optionsOf(hook, guard.onlyWarns, translation),
  );
  const agreed = Object.entries(first).filter(([key, value]) =>
    others.every((other) => isDeepStrictEqual(other[key], value)),
  );
  for (const key of ["on_fail", "exclude_branches"])
    for (const { name, keys } of hooks)
      if (keys[key] && hooks.some((other) => !isDeepStrictEqual(other.keys[key], keys[key])))
        leaveOut(name, key);
  const settings = Object.fromEntries(hooks.map(({ name, keys }) => [name, keys]));
  const files = guard.takesFiles
    ? filesOf(
        hooks.flatMap(({ keys }) => globsOf(keys.include)),
        excludesOf(hooks),
        projectFiles.allPaths,
      )
    : undefined;
  translation.add({
    ...taskFor(guard.stage, []),
    ...files,
    options: { ...files?.options, ...Object.fromEntries(agreed) },
    builtIn: { name: guard.name, options: guard.options?.(settings, leaveOut) ?? {} },
  });
  if (guard.difference) translation.notes.push(guard.difference);
}

/** What only one of a guard's hooks excludes is narrowed to the endings of that hook's files. */
function excludesOf(hooks: readonly OvercommitHook[]): string[] {
  const globs = hooks.flatMap(({ keys }) =>
    globsOf(keys.exclude).flatMap((glob) => {
      const isShared = hooks.every((other) => globsOf(other.keys.exclude).includes(glob));
      const endings = globsOf(keys.include).flatMap((each) => /\.\w+$/.exec(each) ?? []);
      return isShared || !glob.endsWith("*") ? glob : endings.map((ending) => glob + ending);
    }),
  );
  return [...new Set(globs)];
}

function addHook(hook: OvercommitHook, project: OvercommitProject): void {
  const { translation } = project;
  const { name, stage, written } = hook;
  // Our own hooks run those of LFS.
  if (name === "GitLfs") return;
  translation.otherCommands.push(name.toLowerCase());
  const what = stage === "pre-commit" ? name : `${name} on ${stage}`;
  const task = taskOf(hook, project);
  if (typeof task === "string") {
    translation.leaveOut(what, task, NEAREST[name]);
    return;
  }
  translation.add(task);
  for (const key of unknownKeys(written, COMMAND_KEYS)) leaveOutKey(key, what, translation);
}

/** A string is the reason why there is none. */
function taskOf(hook: OvercommitHook, project: OvercommitProject): Task | string {
  const { translation, projectFiles } = project;
  const { name, stage, keys, plugin, isBuiltIn } = hook;
  if (/^perl(tidy|critic)$/i.test(name) && !keys.command) {
    const builtIn = perlPreset(name.toLowerCase(), asStrings(keys.flags), projectFiles);
    if (typeof builtIn === "string") return builtIn;
    if (builtIn.name === "perltidy") translation.notes.push(NOW_TIDIES);
    const files = filesOfHook(hook, project);
    const options = { ...files.options, ...optionsOf(hook, false, translation) };
    return { ...taskFor(stage, []), ...files, options, builtIn };
  }
  if (plugin) return `it is a plugin in Ruby, ${plugin}`;
  const known = COMMAND_HOOKS[stage]?.[name];
  const isCommand = known ?? (!isBuiltIn && (keys.command ?? keys.required_executable));
  return isCommand ? commandTask(hook, known, project) : "overcommit does that in Ruby";
}

function leaveOutKey(key: string, hook: string, translation: Translation): void {
  translation.leaveOut(
    `\`${key}\` of ${hook}`,
    "tidyhook has nothing like it, so the hook runs without it",
    "a script of your own as the tool's command",
  );
}

const unknownKeys = (keys: Data, known: readonly string[]): string[] =>
  Object.keys(keys).filter((key) => !COMMON_KEYS.test(key) && !known.includes(key));
