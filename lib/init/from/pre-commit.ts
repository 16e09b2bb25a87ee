/** The pre-commit framework: hooks by their ids, and local ones that run a program of the system. */
import { isHookName } from "../../config/hook-names.ts";
import { PRE_COMMIT_CONFIG } from "../../install/managers.ts";
import { splitWords } from "../../system/text.ts";
import { BUILT_IN_TOOLS, KNOWN_PROGRAMS } from "../../tools/registry.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { type Task, Translation } from "../task.ts";
import { regexToGlobs } from "./regex-to-globs.ts";

/** What the hook with each id runs. */
const ENTRIES = new Map(
  KNOWN_PROGRAMS.flatMap(({ preCommitHooks = {} }) => Object.entries(preCommitHooks)),
);

const GUARDS: Record<string, [name: string, include?: string]> = {
  "trailing-whitespace": ["whitespace"],
  "end-of-file-fixer": ["whitespace"],
  "check-merge-conflict": ["conflict-markers"],
  "check-case-conflict": ["file-names"],
  "check-symlinks": ["broken-symlinks"],
  "check-added-large-files": ["large-files"],
  "detect-private-key": ["private-keys"],
  "check-json": ["syntax", "*.json"],
  "check-yaml": ["syntax", "*.{yml,yaml}"],
  "check-toml": ["syntax", "*.toml"],
};
/** A guard does as much without these. */
const NEEDLESS_ARGS =
  /^--(unsafe|allow-multiple-documents|multi|markdown-linebreak-ext=.*|assume-in-merge|maxkb(=\d+)?)$|^(-m|\d+)$/;

const TYPES: Record<string, string> = {
  python: "py",
  pyi: "pyi",
  jupyter: "ipynb",
  javascript: "js,mjs,cjs",
  jsx: "jsx",
  ts: "ts,mts,cts",
  tsx: "tsx",
  vue: "vue",
  json: "json",
  yaml: "yml,yaml",
  toml: "toml",
  markdown: "md",
  css: "css",
  scss: "scss",
  html: "html",
  shell: "sh,bash",
  go: "go",
  rust: "rs",
  c: "c,h",
  "c++": "cc,cpp,cxx,hpp",
  ruby: "rb",
  perl: "pl,pm",
};

export async function fromPreCommit(projectFiles: ProjectFiles): Promise<Translation[]> {
  if (projectFiles.prefix !== "" || !projectFiles.has(PRE_COMMIT_CONFIG)) return [];
  const translation = new Translation(PRE_COMMIT_CONFIG);
  const config = await projectFiles.readData(PRE_COMMIT_CONFIG);
  if (!config)
    translation.leaveOut("all of it", "it does not parse", "correct it, and run init again");
  const excluded = regexToGlobs(asStrings(config?.exclude)[0] ?? "^$");
  if (!excluded || config?.files) {
    // Without it, the tools would rewrite files that the team has kept from them.
    translation.leaveOut(
      "all of it",
      "its top-level `files` or `exclude` cannot be written as globs",
      "simplify it, and run init again",
    );
    return [translation];
  }
  translation.exclude.push(...excluded);
  const listOf = (value: unknown): Data[] =>
    Array.isArray(value) ? value.map((each) => asData(each) ?? {}) : [];
  for (const repo of listOf(config?.repos))
    for (const hook of listOf(repo.hooks))
      addHook(translation, { stages: config?.default_stages, ...hook }, repo);
  return [translation];
}

function addHook(translation: Translation, hook: Data, repo: Data): void {
  const [id = ""] = asStrings(hook.id);
  const args = asStrings(hook.args);
  const stages = asStrings(hook.stages).map((stage) =>
    stage.replace(/^(commit|push|merge-commit)$/, "pre-$1"),
  );
  const isLocal = repo.repo === "local";
  const isRunnable =
    isLocal && /^(system|script|unsupported(_script)?)$/.test(String(hook.language));
  const entry = isRunnable ? asStrings(hook.entry)[0] : isLocal ? undefined : ENTRIES.get(id);
  const [guard, guardFiles] = (isLocal ? undefined : GUARDS[id]) ?? [];
  if (entry?.includes("tidyhook") ?? (stages.length > 0 && !stages.some(isHookName))) return;
  if (!entry && !guard) {
    translation.leaveOut(
      id,
      "tidyhook has no preset for it, and does not install programs",
      `install it, and write \`${id}: { lint: [program, "{files}"] }\``,
    );
    return;
  }
  const exclude = regexToGlobs(asStrings(hook.exclude)[0] ?? "^$");
  const words = [
    ...splitWords(entry ?? ""),
    ...args,
    ...(hook.pass_filenames === false ? [] : ["{files}"]),
  ];
  const task = {
    words: entry ? words : [],
    hook: "pre-commit" as const,
    cwd: "",
    exclude,
    effect: "fail" as const,
    isFixer: true,
    sequence: PRE_COMMIT_CONFIG,
    name: id,
  };
  const own = guardFiles ? [guardFiles] : entry && !isLocal ? filesOfTool(words) : undefined;
  const include = includeOf(hook, own);
  if (!exclude || include === false || hook.exclude_types) {
    translation.leaveOut(
      id,
      "the way it picks its files cannot be written as globs",
      "the same tool with `include` and `exclude`",
    );
  } else if (guard) addGuard(translation, id, args, { ...task, include }, guard);
  else {
    if (!isLocal)
      translation.notes.push(
        `pre-commit installed ${[`${id} ${asStrings(repo.rev).join()}`, ...asStrings(hook.additional_dependencies)].join(", ")}. The project now has to have that itself.`,
      );
    for (const stage of stages.length > 0 ? stages.filter(isHookName) : [task.hook]) {
      // On a message hook, the one file is the message.
      const isMessage = stage.endsWith("-msg");
      translation.add({
        ...task,
        hook: stage,
        include: isMessage ? undefined : include,
        words: isMessage ? words.map((word) => word.replace("{files}", "{args}")) : words,
      });
    }
  }
}

function addGuard(
  translation: Translation,
  id: string,
  args: readonly string[],
  task: Task,
  name: string,
): void {
  const twin = translation.tasks.find(({ builtIn }) => builtIn?.name === name);
  const unknown = args.find((arg) => !NEEDLESS_ARGS.test(arg));
  if (unknown) translation.leaveOut(id, `${name} has no ${unknown}`, `\`${name}: true\``);
  else if (twin) {
    // Several ids are one guard, which leaves alone what any of them did.
    twin.include = twin.include && task.include && [...twin.include, ...task.include];
    twin.exclude = [...new Set([...(twin.exclude ?? []), ...(task.exclude ?? [])])];
  } else {
    const kilobytes = /--maxkb[= ](\d+)/.exec(args.join(" "))?.[1];
    translation.add({
      ...task,
      builtIn: { name, options: kilobytes ? { "max-size": `${kilobytes}KiB` } : {} },
    });
    if (name === "whitespace")
      translation.notes.push(
        "whitespace both removes trailing white space and ends each file with a newline.",
      );
  }
}

function filesOfTool([program = ""]: readonly string[]): string[] | undefined {
  const include = BUILT_IN_TOOLS.find(({ name }) => name === program)?.defaults?.include;
  return include === undefined ? undefined : asStrings(include);
}

/** The framework takes the files that match both `files` and the types. False if globs cannot say that. */
function includeOf(hook: Data, own: string[] | undefined): string[] | undefined | false {
  if (hook.always_run && hook.pass_filenames === false) return undefined;
  const types = [...asStrings(hook.types), ...asStrings(hook.types_or)].filter(
    (type) => !/^(file|text)$/.test(type),
  );
  if (!types.every((type) => type in TYPES)) return false;
  const byType =
    types.length > 0
      ? types.flatMap((type) => TYPES[type]?.split(",") ?? []).map((ending) => `*.${ending}`)
      : own;
  const [files] = asStrings(hook.files);
  if (!files) return byType;
  const globs = regexToGlobs(files);
  if (!globs || !byType) return globs ?? false;
  return globs.flatMap((glob) =>
    glob.endsWith("/")
      ? byType.map((name) => `${glob}**/${name}`)
      : /\.\w+$/.test(glob)
        ? glob
        : [],
  );
}
