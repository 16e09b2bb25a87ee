/** Turns a command into a tool of one's own. What becomes of its changes is the old manager's rule. */
import { Scalar } from "yaml";
import type { WrittenOptions } from "../config/options.ts";
import { baseName } from "../system/paths.ts";
import { shellQuote } from "../system/text.ts";
import type { CommandKind } from "./known-commands.ts";
import { asData, type Data } from "./project-files.ts";
import type { Task } from "./task.ts";

/** The programs that do not work in a copy of the project, and why. */
const NEEDS_REAL_DIRECTORY = {
  "docker|docker-compose|podman|podman-compose|ddev|lando|sail|vagrant|devcontainer":
    "works on the directory that is mounted",
  "poetry|pipenv|hatch": "finds its environment by the project's path",
  "bazel|bazelisk": "keeps its server and its cache by the project's path",
};

/** Words that start another program, or say nothing about it. */
const FILLER =
  /^(npx|bunx|pnpx|npm|pnpm|yarn|bun|uvx?|poetry|pipenv|bundle|run(-script)?|exec|dlx|x|node|tsx|python3?|php|(ba)?sh|env|cross-env|if|then|set|true)$/;

/** The line that a command stands for: that of the package's script, if it runs one. */
export function expandScript(words: readonly string[], manifest: Data): string {
  const line = words.join(" ");
  const [, name = "", rest = ""] =
    /^(?:npm|pnpm|yarn|bun)(?: run(?:-script)?)?(?: -s| --silent)? (\S+)(.*)/s.exec(line) ?? [];
  const script = asData(manifest.scripts)?.[name];
  return typeof script === "string" ? script + rest : line;
}

/** Why a command cannot run in the snapshot, if that is known. */
export function whyInPlace({ words, inPlace }: Task, manifest: Data): string | undefined {
  if (inPlace) return inPlace;
  const line = expandScript(words, manifest);
  for (const [programs, reason] of Object.entries(NEEDS_REAL_DIRECTORY)) {
    const program = new RegExp(`(?:^|[\\s;&|(]|bin/)(${programs})\\s`).exec(line)?.[1];
    if (program) return `${program} ${reason}`;
  }
  return undefined;
}

/** `inPlace` is the reason, which becomes a comment in the config. */
export function asOwnTool(
  task: Task,
  known: CommandKind | undefined,
  inPlace: string | undefined,
): WrittenOptions {
  const { words, hook } = task;
  const takesFiles = words.includes("{files}") || words.includes("{file}");
  const isKnownFixer = known === "fixer" && takesFiles && (task.isFixer ?? task.effect === "stage");
  const isFixer = isKnownFixer || (task.isFixer && known !== "check");
  // Neither changes other files, so the old manager's rule for those is not needed.
  const effect = known === "check" || (isKnownFixer && !inPlace) ? "ignore" : task.effect;
  const isCommit = hook === "pre-commit";
  // The old manager had no time limit, and these are often whole test suites.
  // A command that it called once with all files is called once here too.
  const limit = !takesFiles ? { timeout: "30m" } : isFixer || known ? {} : { serial: true };
  const kind = !takesFiles ? "run" : isFixer && isCommit ? "fix" : "lint";
  if (!inPlace || (!isCommit && !takesFiles))
    return {
      [kind]: words,
      ...(isCommit && effect !== "ignore" && { "on-change": effect }),
      ...limit,
    };

  const place = { "in-place": Object.assign(new Scalar(true), { comment: ` ${inPlace}` }) };
  // In place, a change stays on disk in any case.
  const stops = effect === "fail" || effect === "keep";
  if (!isCommit || effect !== "stage")
    return { [kind]: words, ...(stops && { "on-change": "fail" }), ...limit, ...place };
  // In place, only a fixer's changes are staged. Through a shell, a command can be one without being given files.
  const isShell = words[0] === "sh" && /^-e?c$/.test(words[1] ?? "");
  const fix = takesFiles || isShell ? words : ["sh", "-c", words.map(shellQuote).join(" ")];
  return { fix, ...limit, ...place };
}

/** Names for a command, the shortest first: `eslint`, and then `eslint-fix`. */
export function namesFor({ name, words }: Pick<Task, "name" | "words">): string[] {
  const pieces = words
    .filter((word) => !(name && word.includes("\n")))
    .flatMap((word) => word.replace(/\bcd \S+|(^|\s)#.*/g, "").split(/[\s;]+/))
    .filter((word) => /^[\w./@-][\w./@:-]*$/.test(word) && !FILLER.test(word));
  const at = pieces.findIndex(
    (word, i) =>
      !word.startsWith("-") && !/^(-C|-F|--(cwd|dir|prefix|filter))$/.test(pieces[i - 1] ?? ""),
  );
  const program = baseName(pieces[at] ?? "").replace(/(\.\w+|(?<=.)@.*)$/, "") || "command";
  const stem = name ?? program;
  const details = pieces
    .slice(at + 1)
    .flatMap((word) => /^-{0,2}([a-z][\w-]+)$/.exec(word)?.[1] ?? []);
  const longer = [...(stem === program ? [] : [program]), ...details].filter(
    (word) => word !== stem,
  );
  return [stem, ...longer.map((detail) => `${stem}-${detail}`)];
}
