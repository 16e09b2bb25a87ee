/** lefthook: for each hook, `commands` by priority and name, or `jobs` in order. Each is a line of shell. */
import { posix } from "node:path";
import { HOOK_NAMES, type HookName } from "../../config/hook-names.ts";
import { LEFTHOOK_FILES } from "../../install/managers.ts";
import { expandScript } from "../as-own-tool.ts";
import { manifestFor } from "../assemble.ts";
import { asData, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { Translation, wordsOfLine } from "../task.ts";
import { addShellHook } from "./shell-hook.ts";

/** The keys of a job that are translated, or that only concern lefthook's output and scheduling. */
const KNOWN =
  /^(name|run|script|runner|glob|exclude|root|stage_fixed|env|group|priority|tags|fail_text|use_stdin|files|skip|only)$/;
const SKIP_RECIPE = "`SKIP=name` for one commit, or a test at the start of a `sh -c` command";

export async function fromLefthook(projectFiles: ProjectFiles): Promise<Translation[]> {
  const source = LEFTHOOK_FILES.find((name) => !name.includes("local") && projectFiles.has(name));
  if (!source || projectFiles.prefix !== "") return [];
  const translation = new Translation(source);
  const config = await projectFiles.readData(source);
  // A file with only comments, as `lefthook install` writes it, has no hooks.
  if (!config && /^\s*[^#\s]/m.test(await projectFiles.read(source)))
    translation.leaveOut("all of it", "it does not parse", "correct it, and run init again");
  for (const key of ["extends", "remotes"])
    if (config?.[key])
      translation.leaveOut(
        key,
        "other files are not followed",
        "copy their commands into this file, and run init again",
      );
  const manifest = await manifestFor(projectFiles, "");

  function addJob(hook: HookName, job: Data): void {
    const name = asStrings(job.name)[0];
    const what = `${hook} ${name ?? asStrings(job.run)[0] ?? "job"}`;
    if (job.skip === true) return;
    const group = asData(job.group);
    const { glob, exclude, root, env, stage_fixed, skip, only, files } = job;
    for (const inner of jobsOf(group ?? {}))
      addJob(hook, { glob, exclude, root, env, stage_fixed, skip, only, files, ...inner });
    if (group) return;

    const script = asStrings(job.script)[0];
    const scriptLine =
      script &&
      `${asStrings(job.runner)[0] ?? ""} ${asStrings(config?.source_dir)[0] ?? ".lefthook"}/${hook}/${script} {0}`;
    const templates = asData(config?.templates) ?? {};
    const line = (asStrings(job.run)[0] ?? scriptLine ?? "")
      .replace(/\{(\w+)\}/g, (whole, key: string) => asStrings(templates[key])[0] ?? whole)
      .replace(/(?<!\$)(["']?)\{(\d)\}\1/g, (_, __, n: string) => (n === "0" ? '"$@"' : `"$${n}"`));
    const takesFiles = hook === "pre-push" ? "push_files" : "staged_files";
    const otherList = /(?<!\$)\{(files|all_files|staged_files|push_files|cmd)\}/.exec(
      line.replaceAll(`{${takesFiles}}`, ""),
    )?.[0];
    const unknown = Object.keys(job).find((key) => !KNOWN.test(key) && job[key]);
    if (otherList ?? unknown ?? (typeof exclude === "string" && /[\\^$|(]/.test(exclude))) {
      const reason = otherList
        ? `it takes its files from ${otherList}`
        : unknown
          ? `tidyhook has nothing like \`${unknown}\``
          : "its `exclude` is a regular expression";
      translation.leaveOut(
        what,
        reason,
        "a tool of your own with `include`, `exclude` and `in-place: true`",
      );
      return;
    }
    if (skip ?? only)
      translation.leaveOut(
        `the \`${skip ? "skip" : "only"}\` of ${what}`,
        "the command now runs in those cases too",
        SKIP_RECIPE,
      );

    const globsOf = (value: unknown): string[] =>
      asStrings(value).map((each) => toGlob(each, config?.glob_matcher === "doublestar"));
    const variables = Object.entries(asData(env) ?? {}).map(
      ([key, value]) => [key, String(value)] as const,
    );
    const place = {
      hook,
      name,
      cwd: posix.normalize(`${asStrings(root)[0] ?? "."}/`).replace(/^\.?\//, ""),
      include: globsOf(glob).length > 0 ? globsOf(glob) : undefined,
      exclude: globsOf(exclude),
      env: variables.length > 0 ? Object.fromEntries(variables) : undefined,
      effect: stage_fixed === true ? ("stage" as const) : ("ignore" as const),
      sequence: `${source ?? ""} ${hook}`,
    };
    if (/lint-staged|tidyhook/.test(expandScript(line.split(" "), manifest)))
      addShellHook(translation, line, place, manifest);
    else if (line.trim())
      translation.add({
        ...place,
        words: wordsOfLine(
          line.replace(new RegExp(`(["']?)\\{${takesFiles}\\}\\1`, "g"), "{files}"),
          hook,
        ),
      });
  }

  for (const hook of HOOK_NAMES) {
    const settings = asData(config?.[hook]) ?? {};
    const { skip, only, exclude } = settings;
    for (const job of jobsOf(settings)) addJob(hook, { skip, only, exclude, ...job });
  }
  return [translation];
}

function jobsOf({ scripts, commands, jobs }: Data): Data[] {
  const byName = (map: unknown, key: string): Data[] =>
    Object.entries(asData(map) ?? {})
      .map(([name, job]): Data => ({ name, [key]: name, ...asData(job) }))
      .sort(
        (a, b) =>
          (Number(a.priority) || 1e9) - (Number(b.priority) || 1e9) ||
          String(a.name).localeCompare(String(b.name), "en", { numeric: true }),
      );
  const listed = Array.isArray(jobs) ? jobs.map((job) => asData(job) ?? {}) : [];
  return [...listed, ...byName(scripts, "script"), ...byName(commands, "name")];
}

/** Lefthook's globs start at the top. By default `*` crosses directories, and `**` is at least one. */
function toGlob(glob: string, isDoublestar: boolean): string {
  const body = glob.replace(/^\.\//, "");
  if (isDoublestar) return body.includes("/") ? body : `/${body}`;
  if (!body.includes("/")) return /^\{?\*/.test(body) ? body : `/${body}`;
  return body.replace(/(?<=^|\/)(\*\*\/\*?|\*(?!\*))/g, (wildcard) =>
    wildcard === "*" ? "**/*" : `*/${wildcard}`,
  );
}
