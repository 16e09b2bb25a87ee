/** One job of lefthook: a line of shell, a script, or a group of jobs. */
import { posix } from "node:path";
import type { HookName } from "../../config/hook-names.ts";
import { asData, asDataList, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import type { Task, Translation } from "../task.ts";
import { textsOf } from "./command-texts.ts";
import { lefthookChoice } from "./file-choice.ts";
import { conditionOptions, type Conditions, narrowed, neverRuns } from "./lefthook-conditions.ts";
import { KNOWN, nameUnknown } from "./lefthook-keys.ts";
import { joinPrefix } from "./lint-staged-call.ts";
import { addShellHook } from "./shell-hook.ts";
import { taskOfLine, withoutOrTrue } from "./shell-line.ts";

/** What a job gets from its hook and its groups. */
interface Scope {
  hook: HookName;
  settings: Data;
  glob: string[];
  exclude: string[];
  root: string;
  env: Data;
  tags: string[];
  files: unknown;
  conditions: Conditions;
  /** It starts together with the other jobs of its list. */
  isParallel?: boolean;
}

interface JobContext {
  translation: Translation;
  projectFiles: ProjectFiles;
  config: Data;
}

/** The jobs of a hook or of a group. `parallel` is for these, and not for the jobs of a group among them. */
export async function addJobs(
  context: JobContext,
  scope: Scope,
  jobs: readonly Data[],
  { parallel }: Data,
): Promise<void> {
  const { tasks } = context.translation;
  const start = tasks.length;
  for (const job of jobs) {
    const at = tasks.length;
    await addJob(context, { ...scope, isParallel: parallel === true }, job);
    // The first job does wait, for what comes before the whole list.
    const first = at > start ? tasks[at] : undefined;
    if (first && parallel === true) first.isParallel = true;
  }
}

async function addJob(context: JobContext, outer: Scope, job: Data): Promise<void> {
  const { translation, projectFiles, config } = context;
  const { hook, settings } = outer;
  const [name] = asStrings(job.name);
  const what = `${hook} ${name ?? asStrings(job.run)[0] ?? "job"}`;
  const group = asData(job.group);
  const scope: Scope = {
    ...outer,
    glob: [...outer.glob, ...asStrings(job.glob)],
    exclude: [...outer.exclude, ...asStrings(job.exclude)],
    root: asStrings(job.root ?? group?.root)[0] ?? outer.root,
    env: { ...outer.env, ...asData(job.env) },
    tags: [...outer.tags, name ?? "", ...asStrings(job.tags).flatMap((tags) => tags.split(" "))],
    files: job.files ?? outer.files,
  };
  if (neverRuns(job) || asStrings(settings.exclude_tags).some((tag) => scope.tags.includes(tag)))
    return;
  nameUnknown(translation, job, KNOWN.job, what);
  scope.conditions = narrowed(outer.conditions, job, translation, what);
  if (group) {
    nameUnknown(translation, group, KNOWN.group, what);
    return addJobs(context, scope, asDataList(group.jobs), group);
  }

  const cwd = joinPrefix("", scope.root);
  const line = lineOf(config, hook, cwd, job);
  const obstacle = obstacleOf(line, job, scope);
  if (obstacle) {
    translation.leaveOut(what, obstacle, "a tool of your own with `include` and `exclude`");
    return;
  }
  const variables = Object.entries(scope.env).map(
    ([key, value]) => `${key}=${inShell(String(value))}`,
  );
  const place = { hook, name, cwd, options: conditionOptions(scope.conditions) };
  if (hook === "pre-push" && place.options?.branches)
    translation.notes.push(
      `The \`ref\` of ${what} now means the branch that is pushed to, and not the one that is checked out.`,
    );
  const texts = await textsOf(projectFiles, line, cwd);
  if (texts.slice(0, 2).some((text) => /(lint|nano)-staged|tidyhook|\.git\/hooks/.test(text))) {
    if (scope.glob.length + scope.exclude.length > 0)
      translation.leaveOut(
        `the globs of ${what}`,
        "lint-staged's own globs decide when its tools run",
        "`include`",
      );
    return addShellHook(translation, projectFiles, {
      script: line,
      place,
      variables,
      stopsAtFailure: false,
    });
  }

  const callsGitAdd = texts.some((text) => /\bgit (add|stage|update-index)\b/.test(text));
  const stages = job.stage_fixed === true || callsGitAdd;
  // It also stages what the jobs before it have changed.
  if (callsGitAdd && hook === "pre-commit" && !scope.isParallel)
    for (const earlier of translation.tasks)
      if (earlier.hook === hook && earlier.effect === "ignore") earlier.effect = "stage";
  const files = filesOf(context, scope, cwd);
  if (/^pre-(commit|push)$/.test(hook) && /[a-z]/i.test([scope.glob, scope.exclude].join()))
    translation.notes.push(
      "lefthook's globs ignore case, and tidyhook's do not. The spellings that your files have are covered; for a name such as NOTES.TXT, add `*.TXT`.",
    );
  const [timeout] = asStrings(job.timeout);
  const tolerated = withoutOrTrue(line);
  const options = {
    ...files.options,
    ...place.options,
    ...(tolerated && { "on-fail": "warn" }),
    ...(timeout && { timeout: inSeconds(timeout) }),
  };
  const task: Omit<Task, "words"> = {
    ...place,
    ...files,
    options: Object.keys(options).length > 0 ? options : undefined,
    effect: /^(always|true|1|non-ci)$/.test(
      asStrings(settings.fail_on_changes).join() || String(settings.fail_on_changes === true),
    )
      ? "fail"
      : stages
        ? "stage"
        : "ignore",
    sequence: translation.source,
  };
  translation.add(taskOfLine(tolerated ?? line, task, variables));
}

/** A value of `env` as a word of the shell. lefthook expands `$NAME` and `${NAME}` in it, and nothing else. */
function inShell(value: string): string {
  const pieces = value.split(/(\$[a-z_]\w*|\$\{\w+\})/i);
  if (pieces.length > 1 && !/["\\`$]/.test(pieces.filter((_, i) => i % 2 === 0).join("")))
    return `"${value}"`;
  return pieces
    .map((piece, i) => (i % 2 ? `"${piece}"` : piece && `'${piece.replaceAll("'", `'"'"'`)}'`))
    .join("");
}

/** With "{files}" for the files of this hook. */
function lineOf(config: Data, hook: HookName, cwd: string, job: Data): string {
  const [script] = asStrings(job.script);
  const path = posix.join("/", asStrings(config.source_dir)[0] ?? ".lefthook", hook, script ?? "");
  const relative = posix.relative(`/${cwd}`, path);
  const words =
    script === undefined
      ? [job.run, job.args]
      : [job.runner, relative, job.args ?? (hook === "pre-commit" ? [] : "{0}")];
  const templates: Data = { ...asData(config.templates), lefthook_job_name: job.name };
  return words
    .flatMap(asStrings)
    .map((text) => text.trim())
    .join(" ")
    .replace(/\{(\w+)\}/g, (whole, key: string) => asStrings(templates[key])[0] ?? whole)
    .replace(/(?<!\$)(["']?)\{(\d)\}\1/g, (_, __, n: string) => (n === "0" ? '"$@"' : `"$${n}"`))
    .replaceAll("{files}", "{listed_files}")
    .replace(
      hook === "pre-push" ? /(["']?)\{push_files\}\1/g : /(["']?)\{staged_files\}\1/g,
      "{files}",
    );
}

function obstacleOf(line: string, job: Data, { hook, files, exclude }: Scope): string | undefined {
  const list = /(?<!\$)\{((all|staged|push)_files|cmd)\}/.exec(line)?.[0];
  if (!line) return "it has no command";
  if (list) return `it takes its files from ${list}`;
  if (line.includes("{listed_files}") || (files && !line.includes("{files}")))
    return "it takes its files from the command in `files`";
  if (line.includes("{files}") && !/^pre-(commit|push)$/.test(hook))
    return "tools get no staged files on this hook";
  if (job.interactive) return "it asks questions, and a tool's output is not shown while it runs";
  if (asStrings(job.file_types).some((type) => !/^(text|not symlink)$/.test(type)))
    return "tidyhook has nothing like its `file_types`";
  if (exclude.some((glob) => /[\\^$|(]/.test(glob)))
    return "its `exclude` is a regular expression to lefthook 1, and a glob to lefthook 2";
  return undefined;
}

function filesOf(
  { config, projectFiles }: JobContext,
  { hook, glob, exclude }: Scope,
  cwd: string,
): Pick<Task, "include" | "exclude" | "options"> {
  // On other hooks, lefthook runs a job with no list of files whatever its globs are.
  if (!/^pre-(commit|push)$/.test(hook)) return {};
  const [taken, excluded] = [glob, exclude].map((globs) =>
    globs.length > 0
      ? lefthookChoice(globs, config.glob_matcher === "doublestar", cwd, projectFiles.paths)
      : undefined,
  );
  const options = {
    ...(taken && !taken.globs && { "include-regex": [taken.regex] }),
    ...(excluded && !excluded.globs && { "exclude-regex": [excluded.regex] }),
  };
  return {
    include: taken && (taken.globs ?? ["*"]),
    exclude: excluded?.globs,
    options: Object.keys(options).length > 0 ? options : undefined,
  };
}

/** From a duration of Go, such as `1m30s`. */
function inSeconds(duration: string): string {
  const units: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600 };
  const parts = Array.from(
    duration.matchAll(/([\d.]+)(ms|s|m|h)/g),
    ([, count, unit = ""]) => Number(count) * (units[unit] ?? 0),
  );
  return `${Math.ceil(parts.reduce((sum, part) => sum + part, 0)) || 1800}s`;
}
