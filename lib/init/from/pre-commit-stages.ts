/** At which of git's hooks each hook of the pre-commit framework runs. */
import path from "node:path";
import { parseDocument } from "yaml";
import { namesInDirectory, readText } from "../../system/optional-files.ts";
import { type Stage, STAGES } from "../../tools/pre-commit/index.ts";
import { asDataList, asStrings, type Data, type ProjectFiles } from "../project-files.ts";
import { gitOutput } from "./installed.ts";
import type { Framework } from "./pre-commit-config.ts";
import { GUARD_HOOKS } from "./pre-commit-guards.ts";
import { type Hook, MANIFESTS } from "./pre-commit-hook.ts";

const MANIFEST = ".pre-commit-hooks.yaml";
/** The stages that well-known repositories give their hooks, for when no manifest is at hand. */
const KNOWN_STAGES: [ids: RegExp, stages: string[]][] = [
  [/commitizen$|commitlint|gitlint$|conventional|commit-msg/, ["commit-msg"]],
  [
    /^(trailing-whitespace|end-of-file-fixer|check-added-large-files|check-executables-have-shebangs|check-shebang-scripts-are-executable|destroyed-symlinks)$/,
    ["pre-commit", "pre-push", "manual"],
  ],
];

/** The stages that are in use, each with its hooks. */
export function scheduleOf(
  hooks: readonly Hook[],
  { config = {}, commonDir, isInstalled }: Framework,
  projectFiles: ProjectFiles,
): Map<Stage, Hook[]> {
  const manifests = new Map<string, Data[]>();
  const entries = hooks.map((hook) => {
    const key = `${hook.repo} ${hook.rev}`;
    const manifest = manifests.get(key) ?? manifestOf(hook, projectFiles);
    manifests.set(key, manifest);
    const own = ownStages(hook, manifest);
    const given = own?.length ? own : asStrings(hook.config.default_stages);
    const stages = given.map((stage) => stage.replace(/^(commit|push|merge-commit)$/, "pre-$1"));
    // Only the framework can tell where a hook with an unknown manifest runs, so it is asked each time.
    return { hook, stages, isEverywhere: stages.length === 0 || (!own && isInstalled) };
  });

  // Those that `pre-commit install` sets up, those of this clone, and those without which a hook never runs.
  const installed = [
    ...asStrings(config.default_install_hook_types ?? "pre-commit"),
    ...STAGES.filter((stage) => readText(`${commonDir}/hooks/${stage}`)?.includes("hook-impl")),
  ];
  const needed = entries
    .map(({ stages }) => (stages.length > 0 ? stages : ["pre-commit"]))
    .filter((stages) => !stages.some((stage) => installed.includes(stage)))
    .flat();
  return new Map(
    STAGES.filter((stage) => [...installed, ...needed].includes(stage)).map((stage) => [
      stage,
      entries
        .filter(({ stages, isEverywhere }) => isEverywhere || stages.includes(stage))
        .map(({ hook }) => hook),
    ]),
  );
}

/** These beat `default_stages`. Empty if the hook has none, and undefined if that is not known. */
function ownStages({ id, keys, repo }: Hook, manifest: readonly Data[]): string[] | undefined {
  const entry = manifest.find((each) => each.id === id);
  if (keys.stages ?? entry) return asStrings(keys.stages ?? entry?.stages);
  if (repo === "local" || repo === "meta") return [];
  const known = KNOWN_STAGES.find(([ids]) => ids.test(id))?.[1];
  const hasNone = MANIFESTS.has(id) || GUARD_HOOKS.has(id) || id === "no-commit-to-branch";
  return known ?? (hasNone || repo === "builtin" ? [] : undefined);
}

/** From a repository on this machine, or from a clone that pre-commit or prek has made. Nothing is fetched. */
function manifestOf({ repo, rev }: Hook, projectFiles: ProjectFiles): Data[] {
  if (!rev || rev.startsWith("-")) return [];
  const { root, env } = projectFiles;
  const cache = env.XDG_CACHE_HOME ?? `${env.HOME ?? ""}/.cache`;
  const clones = [
    env.PRE_COMMIT_HOME ?? `${cache}/pre-commit`,
    `${env.PREK_HOME ?? `${cache}/prek`}/repos`,
  ]
    .flatMap((home) => namesInDirectory(home).map((name) => `${home}/${name}/.git`))
    .filter((gitDir) => readText(`${gitDir}/config`)?.includes(`url = ${repo}\n`));
  const local = path.resolve(root, repo);
  for (const gitDir of [`${local}/.git`, local, ...clones]) {
    if (readText(`${gitDir}/HEAD`) === undefined) continue;
    // A shallow clone has no tags, and only notes what it was asked for.
    const isAtRev =
      clones.includes(gitDir) && readText(`${gitDir}/FETCH_HEAD`)?.includes(`'${rev}'`);
    const blob = `${isAtRev ? "HEAD" : rev}:${MANIFEST}`;
    const text = gitOutput(projectFiles, "--git-dir", gitDir, "cat-file", "blob", blob);
    if (text) return asDataList(parseDocument(text, { merge: true }).toJS());
  }
  return [];
}
