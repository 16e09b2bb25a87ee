import * as v from "valibot";
import { UserError } from "../system/errors.ts";
import { nearest, suggest } from "../system/nearest.ts";
import { commonOptions, OWN_KINDS, ownKindsOf, type WrittenOptions } from "./options.ts";
import { optionsOfBuiltIn, optionsOfOwn, topLevel } from "./schema.ts";
import type { ConfigFile, KnownTool } from "./settings.ts";
import { parseYaml } from "./yaml.ts";

type Mistake = (keys: readonly unknown[], cause: string, next: string) => UserError;

/** Validates one config file. `below` is the file that it is merged over, if any. */
export function parseConfig(
  path: string,
  text: string,
  known: readonly KnownTool[],
  below?: ConfigFile,
): ConfigFile {
  const yaml = parseYaml(path, text);
  const mistake: Mistake = (keys, cause, next) => {
    const name = keys.filter((key) => typeof key === "string").join(".") || "the config";
    return new UserError(`${name} ${cause}`, next, { path, line: yaml.lineOf(keys) });
  };

  const top = validate(topLevel, asMap(yaml.data, [], mistake), [], mistake);
  const defaults = asMap(top.defaults, ["defaults"], mistake);
  validate(commonOptions, defaults, ["defaults"], mistake);

  const tools = new Map<string, WrittenOptions | false>();
  for (const [name, value] of Object.entries(asMap(top.tools, ["tools"], mistake))) {
    const keys = ["tools", name];
    const options = typeof value === "boolean" ? {} : asMap(value, keys, mistake);
    // A local config may turn off a tool that only some branches have.
    if (value !== false || !below) {
      const merged = { ...(below?.tools.get(name) || {}), ...options };
      const others = [...(below?.tools.keys() ?? [])];
      validate(optionsOf(name, merged, known, others, mistake), options, keys, mistake);
    }
    tools.set(name, value === false ? false : options);
  }
  const { exclude = [], "max-file-size": maxFileSize, concurrency } = top;
  return { path, exclude, maxFileSize, concurrency, defaults, tools, mistake };
}

/** A tool with a command is the user's own whatever its name, so a new preset breaks no config. */
function optionsOf(
  name: string,
  options: WrittenOptions,
  known: readonly KnownTool[],
  otherNames: string[],
  mistake: Mistake,
): v.ObjectEntries {
  const [kind, second] = ownKindsOf(options);
  if (kind && second) {
    throw mistake(
      ["tools", name, second],
      `cannot stand beside ${kind}`,
      "Make two tools of them.",
    );
  }
  if (kind) return optionsOfOwn(kind);
  const builtIn = known.find((tool) => tool.name === name);
  if (builtIn) return optionsOfBuiltIn(builtIn);

  const meantName = nearest(name, [...known.map((tool) => tool.name), ...otherNames]);
  for (const key of meantName ? [] : Object.keys(options)) {
    const meantKind = key in commonOptions ? undefined : nearest(key, OWN_KINDS);
    if (meantKind)
      throw mistake(["tools", name, key], "is not known", `Did you mean "${meantKind}"?`);
  }
  throw mistake(
    ["tools", name],
    "is not a built-in tool, and has no command",
    meantName ? `Did you mean "${meantName}"?` : `Give it exactly one of ${OWN_KINDS.join(", ")}.`,
  );
}

function asMap(value: unknown, keys: string[], mistake: Mistake): WrittenOptions {
  if (value === null || value === undefined) return {};
  if (typeof value === "object" && !Array.isArray(value)) return value as WrittenOptions;
  throw mistake(keys, "must be a map", "Write it as indented lines of `name: value`.");
}

function validate<Entries extends v.ObjectEntries>(
  entries: Entries,
  value: WrittenOptions,
  keys: string[],
  mistake: Mistake,
): v.InferOutput<v.ObjectSchema<Entries, undefined>> {
  const names = Object.keys(entries);
  const stranger = Object.keys(value).find((key) => !names.includes(key));
  if (stranger !== undefined)
    throw mistake([...keys, stranger], "is not known", suggest(stranger, names));

  const result = v.safeParse(v.object(entries), value, { abortPipeEarly: true });
  if (result.success) return result.output;
  const { issue, below } = deepest(result.issues[0]);
  if (issue.type !== "picklist") {
    throw mistake([...keys, ...below], issue.message, "Correct that line, and stage the file.");
  }
  const choices = Array.from(issue.expected?.matchAll(/"(.+?)"/g) ?? [], ([, name = ""]) => name);
  throw mistake(
    [...keys, ...below],
    `cannot be ${issue.received}`,
    suggest(String(issue.input), choices),
  );
}

/** Of the ways in which a value misses a union, the one that got furthest tells the most. */
function deepest(issue: v.BaseIssue<unknown>): { issue: v.BaseIssue<unknown>; below: unknown[] } {
  const keys = issue.path?.map((step) => step.key) ?? [];
  const [best] = (issue.issues ?? []).map(deepest).sort((a, b) => b.below.length - a.below.length);
  return { issue: best?.issue ?? issue, below: [...keys, ...(best?.below ?? [])] };
}
