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
