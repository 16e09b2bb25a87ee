/** The tracked files that still need a program which the switch would remove. */
import type { Repository } from "../git/repository.ts";
import { splitRecords } from "../git/run.ts";
import { baseName } from "../system/paths.ts";
import { escapeRegex } from "../system/text.ts";
import { asData, asStrings, type ProjectFiles } from "./project-files.ts";

/** A file that can start programs, with the lines that may do so. */
export interface Script {
  path: string;
  /** For a script of a package.json. */
  name?: string;
  lines: string[];
}

export interface OtherUser extends Pick<Script, "path" | "name"> {
  /** It only installs the program's hooks, and so does not need the config. */
  isInstaller: boolean;
}

const RUNS_PROGRAMS =
  /\.(ya?ml|toml|ini|cfg|mk|[cm]?[jt]s|py|rb|rake|nix|ps1|bat|(ba|z)?sh|gradle(\.kts)?)$|(^|\/)([^./]+|Dockerfile.*|\.envrc|(package|composer|devcontainer|deno)\.jsonc?)$/;
const RUNS_NOTHING =
  /(^|\/)(.*[-.]lock\.\w+|pnpm-workspace\.yaml|\.tidyhook.*|.*(spell|renovate|dependabot|knip|labeler).*|[A-Z]+)$/;
const COMMENT = /^\s*(#|\/\/|\/?\*)/;

/** The scripts that have one of `words`, from the top of the repository. */
export async function scriptsWith(
  repo: Repository,
  projectFiles: ProjectFiles,
  words: readonly string[],
): Promise<Script[]> {
  if (words.length === 0) return [];
  const patterns = words.flatMap((word) => ["-e", word]);
  const found = await repo.git(["grep", "-I", "-l", "-z", "-F", ...patterns], {
    accept: () => true,
  });
  const scripts: Script[] = [];
  for (const path of splitRecords(found)) {
    const isOwn = projectFiles.paths.includes(path) || !path.startsWith(projectFiles.prefix);
    if (!isOwn || !RUNS_PROGRAMS.test(path) || RUNS_NOTHING.test(path)) continue;
    if (baseName(path) === "package.json") {
      const named = Object.entries(asData((await projectFiles.readData(path))?.scripts) ?? {});
      scripts.push(...named.map(([name, line]) => ({ path, name, lines: asStrings(line) })));
    } else {
      const lines = (await projectFiles.read(path)).split("\n");
      scripts.push({ path, lines: lines.filter((line) => !COMMENT.test(line)) });
    }
  }
  return scripts;
}

/** `files` are the program's configs. */
export function usersOf(
  scripts: readonly Script[],
  program: string,
  files: readonly string[],
): OtherUser[] {
  const { imports, runs, installs } = patternsFor(program);
  const namesConfig = (line: string): boolean =>
    // A filter of paths, or a key for a cache, does not read the file.
    !/^\s*- *["']?[\w./*-]+["']?\s*$|^\s*["'][^"']+["'],?\s*$|hashFiles|ignore/i.test(line) &&
    files.some((file) => line.includes(file));
  return scripts.flatMap(({ path, name, lines }) => {
    const uses = lines.filter((line) => imports.test(line) || runs.test(line) || namesConfig(line));
    const isInstaller = uses.every((line) => installs.test(line) && !namesConfig(line));
    return uses.length > 0 ? { path, name, isInstaller } : [];
  });
}

const COMMAND_START = String.raw`(?:^\s*[-@]?|[;&|(\[!]|\b(?:run|command|script):|\b(?:npx|pnpx|bunx|pnpm|yarn|bun|exec|dlx|run|then)(?: +-[\w-]*)*|\.bin/)\s*["'\x60]?`;

function patternsFor(program: string): Record<"imports" | "runs" | "installs", RegExp> {
  const name = /^(pre-commit|prek)$/.test(program)
    ? "(?:pre[-_]commit|prek)"
    : escapeRegex(program);
  const install = String.raw`${name}["', ]+(?:(?:un)?install(?!-)|--install|--sign)`;
  const imports = new RegExp(
    String.raw`\b(?:from|import|require)\W{0,3}["']${name}(?:/[^"']*)?["']`,
  );
  // These have commands, and their names alone are common words.
  if (/^(pre-commit|prek|lefthook|overcommit)$/.test(program))
    return {
      imports,
      runs: new RegExp(
        String.raw`\b(?:${install}|${name}["', ]+(?:run|autoupdate|validate|--run|-r)\b|${name}[\w-]*[/-]action)`,
      ),
      installs: new RegExp(`^(?!.*${name}\\W+run).*${install}`),
    };
  const runs = new RegExp(
    String.raw`${COMMAND_START}${name}(?:@\S+)?(?![\w:./-])(?!["']?\s*[:,\]=])`,
  );
  return { imports, runs, installs: program.endsWith("-staged") ? /$^/ : /^/ };
}
