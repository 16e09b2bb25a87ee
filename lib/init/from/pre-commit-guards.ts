/** The hooks of the pre-commit framework for which tidyhook has a guard. */
import { splitWords } from "../../system/text.ts";
import type { BuiltInUse } from "../task.ts";

interface Guard {
  name: string;
  /** Default: all files. */
  include?: string[];
  /** How the guard differs. Such a hook stays with the framework, if that runs anyway. */
  difference?: string;
}

const whitespace = {
  name: "whitespace",
  difference:
    "whitespace both removes trailing white space and ends a file with a newline. It keeps Markdown's hard breaks, and heeds .editorconfig.",
};
const syntax = (...endings: string[]): Guard => ({
  name: "syntax",
  include: endings.map((ending) => `*.${ending}`),
  difference:
    "syntax knows files by their ending. It allows several YAML documents, custom tags, and comments in files such as tsconfig.json.",
});

/** Those with no difference need binary files, symlinks or the state of a merge, which no command gets. */
export const GUARD_HOOKS: ReadonlyMap<string, Guard> = new Map(
  Object.entries({
    "trailing-whitespace": whitespace,
    "end-of-file-fixer": whitespace,
    "check-json": syntax("json"),
    "check-yaml": syntax("yml", "yaml"),
    "check-toml": syntax("toml"),
    "detect-private-key": {
      name: "private-keys",
      difference: "private-keys looks only at added lines.",
    },
    "check-merge-conflict": { name: "conflict-markers" },
    "check-case-conflict": { name: "file-names" },
    "check-symlinks": { name: "broken-symlinks" },
    "check-added-large-files": { name: "large-files" },
  }),
);

/** `no-commit-to-branch`. A string is the reason why the guard cannot do as the arguments say. */
export function branchGuardUse(args: readonly string[]): BuiltInUse | string {
  const name = "no-commit-to-branch";
  const branches: string[] = [];
  let isNamed = false;
  const words = args.flatMap((arg) => /^(--\w+(?==)|-[bp])=?(.+)/.exec(arg)?.slice(1) ?? arg);
  for (let i = 0; i < words.length; i += 2) {
    const [flag = "", value = ""] = words.slice(i, i + 2);
    const isBranch = /^(-b|--branch)$/.test(flag);
    if (!isBranch && !/^(-p|--pattern)$/.test(flag)) return `${name} has no ${flag}`;
    const globs = isBranch ? /^[\w./-]+$/.exec(value) : globsOfPattern(value);
    if (!globs) return `${name} takes globs, and none is the same as ${flag} ${value}`;
    branches.push(...globs);
    isNamed ||= isBranch;
  }
  // A pattern adds to the default branches, and a name replaces them.
  const all = isNamed ? branches : ["main", "master", ...branches];
  return { name, options: branches.length > 0 ? { branches: [...new Set(all)] } : {} };
}

/** Only for plain text, which the hook looks for at the start of the name. */
function globsOfPattern(pattern: string): string[] | undefined {
  const [, text, end] = /^\^?([\w/-]+)(\$|\.\*\$?)?$/.exec(pattern) ?? [];
  if (!text) return undefined;
  return end === "$" ? [text] : text.endsWith("/") ? [`${text}**`] : [`${text}*`, `${text}*/**`];
}

/** A guard does as much without these. */
const NEEDLESS_ARGS =
  /^(--(unsafe|allow-multiple-documents|multi|assume-in-merge|markdown-linebreak-ext=md|maxkb=\d+)|-m)$/;

/** A string is the reason why the guard cannot do as the arguments say. */
export function guardUse(name: string, args: readonly string[]): BuiltInUse | string {
  const flags = args.join(" ").replace(/(--maxkb|-ext) /g, "$1=");
  const unknown = splitWords(flags).find((flag) => !NEEDLESS_ARGS.test(flag));
  if (unknown) return `${name} has no ${unknown}`;
  const kilobytes = /--maxkb=(\d+)/.exec(flags)?.[1];
  return { name, options: kilobytes ? { "max-size": `${kilobytes}KiB` } : {} };
}
