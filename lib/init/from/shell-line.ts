/** The parts of a line of shell that tidyhook has options for: variables, and `|| true`. */
import { shellQuote, splitWords } from "../../system/text.ts";
import { namesFor } from "../as-own-tool.ts";
import { needsShell, type Task, wordsOfLine } from "../task.ts";

/** One command of a line, up to an operator that is not in quotes. */
export const COMMAND = /(?:'[^']*'|"(?:\\.|[^"\\])*"|>&\d|[^&|;()\n])+/g;
/** One whose value needs no command and no argument of the hook, so that it can be made anywhere. */
const ASSIGNMENT =
  /^\s*(\w+=(?:'[^']*'|"(?:[^"\\`$]|\$[a-z_{])*"|[^\s'"\\`$;&|()<>]|\$[a-z_{])*)(?:\s+|$)/i;
const OR_TRUE = /\s*\|\|\s*(true|:|exit 0|echo [^|&;<>`$]*)\s*;?\s*$/;
/** These fail to say "no", so a warning would be noise; and after `exit`, the `||` is never reached. */
const IS_CONDITION = /^\s*(\[\[?|test|exit|command|which|type|hash|grep|git diff|!)(\s|$)/;

/** The assignments at the start of a command, and the rest of it. */
export function splitVariables(command: string): { variables: string[]; rest: string } {
  const [whole, assignment] = ASSIGNMENT.exec(command) ?? [];
  if (!whole || !assignment || /\$\{\W*\d/.test(whole)) return { variables: [], rest: command };
  const { variables, rest } = splitVariables(command.slice(whole.length));
  return { variables: [assignment, ...variables], rest };
}

/** The assignments of a command that is only `export A=b`. */
export function exportedBy(command: string): string[] | undefined {
  const { variables, rest } = splitVariables(/^\s*export +(.*)/.exec(command)?.[1] ?? "");
  return variables.length > 0 && rest === "" ? variables : undefined;
}

/** Whether a line is one command, or commands with `&&` between them. */
export const isChain = (line: string): boolean => line.match(COMMAND)?.join("&&") === line;

/** A line without its `|| true`, if `on-fail: warn` says the same. */
export function withoutOrTrue(line: string): string | undefined {
  const rest = line.replace(OR_TRUE, "");
  const chain = rest.replace(/^\((.*)\)$/, "$1");
  const isSame = isChain(chain) && !chain.match(COMMAND)?.some((each) => IS_CONDITION.test(each));
  return rest !== line && isSame ? rest : undefined;
}

/** A task for a line of shell. Variables before a plain command become its `env`. */
export function taskOfLine(
  line: string,
  task: Omit<Task, "words">,
  outer: readonly string[] = [],
): Task {
  const { variables, rest } = splitVariables(line);
  const words = wordsOfLine(rest, task.hook);
  return rest && !needsShell(rest) && !isShell(words)
    ? withVariables({ ...task, words }, [...outer, ...variables])
    : withVariables({ ...task, words: wordsOfLine(line, task.hook) }, outer);
}

/** `env` is taken as it is written, so a value such as `$PATH:./tools` is left to a shell. */
export function withVariables(task: Task, variables: readonly string[] = []): Task {
  const env = { ...task.env };
  const expanded: string[] = [];
  const nameOf = (assignment: string): string => assignment.replace(/=.*/s, "");
  for (const each of variables)
    if (needsExpansion(each) || expanded.some((other) => other.includes(nameOf(each))))
      expanded.push(each);
    else env[nameOf(each)] = splitWords(each.slice(nameOf(each).length + 1)).join("");
  const withEnv = Object.keys(env).length > 0 ? { ...task, env } : task;
  if (expanded.length === 0) return withEnv;
  const exports = expanded.map((each) => `export ${each}; `).join("");
  return withShellLine(withEnv, (line) => exports + line);
}

export const needsExpansion = (assignment: string): boolean =>
  /\$|[=:]~/.test(
    assignment.replace(/"[^"]*"|'[^']*'/g, (text) => (/^".*\$/s.test(text) ? "$" : "_")),
  );

const isShell = ([program = "", flags = ""]: readonly string[]): boolean =>
  /^(ba|z|da|k)?sh$/.test(program) && /^-e?c$/.test(flags);

/** Edits the task's line of shell. A plain command becomes such a line first. */
export function withShellLine(task: Task, edit: (line: string) => string): Task {
  const { words, hook } = task;
  const name = task.name ?? namesFor(task)[0];
  if (isShell(words)) return { ...task, name, words: words.with(2, edit(words[2] ?? "")) };
  const line = words.map((word) => (word === "{args}" ? '"$@"' : shellQuote(word))).join(" ");
  return { ...task, name, words: wordsOfLine(edit(line), hook) };
}
