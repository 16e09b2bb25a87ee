/** A hook that is lines of shell, as under husky and simple-git-hooks. */
import { posix } from "node:path";
import { callsTidyhook } from "../../install/managers.ts";
import { expandScript } from "../as-own-tool.ts";
import type { Data } from "../project-files.ts";
import { type Task, type Translation, wordsOfLine } from "../task.ts";

/** A call of lint-staged, which is translated from its own config. */
const LINT_STAGED =
  /(?:(?:npx|pnpx|bunx|bun x|(?:npm|pnpm|yarn|bun)(?: exec| run| dlx)?)(?: -[\w-]*)* +|\S*node_modules\/\.bin\/)?(?<![\w/.-])lint-staged(?:@\S+)?(?![\w.-])(?<flags>[^&|;\n)"']*)/g;
const BOILERPLATE = /^\s*(#.*|(\.|source) .*husky\.sh"?|set -[eux]+|)\s*$/;
const NOT_SEPARABLE =
  /^\s*(if|then|for|while|case|function|cd|export|exit|trap|set|source|\.|\{|\})(\s|$)|^\s*\w+(=\S*\s*$|=["'$(]|\(\))|[\\|&{(]\s*$|<</m;

/** Adds the commands of one hook. Returns its calls of lint-staged: the config that each names, or "". */
export function addShellHook(
  translation: Translation,
  script: string,
  place: Pick<Task, "hook" | "cwd"> & Partial<Task>,
  manifest: Data,
): string[] {
  const { hook, cwd } = place;
  if (callsTidyhook(script, hook)) return [];
  const configs: string[] = [];
  const withoutLintStaged = (line: string): string => {
    // A script of the package may call it too.
    const expanded = line.replace(/\b(?:npm|pnpm|yarn|bun)(?: run)? [\w:-]+/g, (call) => {
      const text = expandScript(call.split(" "), manifest);
      return text.includes("lint-staged") ? text : call;
    });
    return expanded.replace(LINT_STAGED, (call: string, flags: string, at: number) => {
      if (!/(^|[&|;(!]|\b(if|then|do|else|exec))\s*$/.test(expanded.slice(0, at))) return call;
      const config = /(?:-c|--config)[ =](\S+)/.exec(flags)?.[1];
      configs.push(config ? posix.join(cwd, config) : "");
      if (hook !== "pre-commit")
        translation.notes.push(`lint-staged ran on ${hook}. Its tools now run on pre-commit.`);
      return "true ";
    });
  };
  const lines = script
    .replace(/(-E|--env) HUSKY_GIT_PARAMS|\$HUSKY_GIT_PARAMS/g, (text) =>
      text.startsWith("-") ? '--edit "$1"' : '"$@"',
    )
    .split("\n")
    .filter((line) => !BOILERPLATE.test(line))
    .map(withoutLintStaged)
    .filter((line) => !/^\s*(cd \S+ *&& *)?true *(\|\| *exit( \d+)?)?\s*$/.test(line));
  if (lines.every((line) => /^\s*(echo\b[^|>&]*|cd \S+|exit 0)$/.test(line))) return configs;

  const body = lines.join("\n");
  if (/\/dev\/tty|\$0\b/.test(body)) {
    const reason = body.includes("$0")
      ? "it depends on its own path"
      : "it asks questions, and a tool's output is not shown while it runs";
    translation.leaveOut(
      `the ${hook} hook`,
      reason,
      "keep it as a hook file, and use `tidyhook install --chain`",
    );
    return configs;
  }
  const add = (words: string[], name?: string): void =>
    translation.add({
      effect: "stage",
      sequence: `${translation.source} ${hook}`,
      name,
      ...place,
      words,
    });
  if (NOT_SEPARABLE.test(body)) add(["sh", "-ec", body], place.name ?? hook);
  else
    for (const line of lines.filter((each) => !/^\s*echo\b[^|>&]*$/.test(each)))
      add(wordsOfLine(line.replace(/^\s*true *&&|&& *true\s*$/, ""), hook));
  return configs;
}
