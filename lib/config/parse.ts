import * as v from "valibot";
import { UserError } from "../system/errors.ts";
import { nearest, suggest } from "../system/nearest.ts";
import { commonOptions, OWN_KINDS, ownKindsOf, type WrittenOptions } from "./options.ts";
import { type KnownTool, optionsOfBuiltIn, optionsOfOwn, topLevel } from "./schema.ts";
import { asList } from "./values.ts";
import { parseYaml } from "./yaml.ts";

/** One config file, validated. */
export interface ConfigFile {
  path: string;
  /** The package that the config applies to. */
  prefix: string;
  packages?: string[];
  exclude: string[];
  maxFileSize?: number;
  concurrency?: number;
  defaults: WrittenOptions;
  /** In the order of the file. False turns a tool off. */
  tools: Map<string, WrittenOptions | false>;
  /** An error that points at the line of a key. */
  errorAt: ErrorAt;
}

type ErrorAt = (keys: readonly unknown[], cause: string, next: string) => UserError;

/** What the layers together say of one tool. */
export function optionsIn(layers: readonly ConfigFile[], name: string): WrittenOptions {
  return layers.reduce((options, { tools }) => ({ ...options, ...(tools.get(name) || {}) }), {});
}

/**
 * A config's tools can be validated only when the layers below the config are known. `over` takes those
 * layers.
 */
export function parseConfig(
  path: string,
  text: string,
  known: readonly KnownTool[],
): { extended: string[]; errorAt: ErrorAt; over: (below: readonly ConfigFile[]) => ConfigFile } {
  const yaml = parseYaml(path, text);
  const errorAt: ErrorAt = (keys, cause, next) => {
    const name = keys.filter((key) => typeof key === "string").join(".") || "the config";
    return new UserError(`${name} ${cause}`, next, { path, line: yaml.lineOf(keys) });
  };

  const top = validate(topLevel, asMap(yaml.data, [], errorAt), [], errorAt);
  const defaults = asMap(top.defaults, ["defaults"], errorAt);
  validate(commonOptions, defaults, ["defaults"], errorAt);

  const over = (below: readonly ConfigFile[]): ConfigFile => {
    const tools = new Map<string, WrittenOptions | false>();
    const others = below.flatMap((layer) => [...layer.tools.keys()]);
    for (const [name, value] of Object.entries(asMap(top.tools, ["tools"], errorAt))) {
      const options = typeof value === "boolean" ? {} : asToolOptions(name, value, errorAt);
      // A layer may turn off a tool that only some branches have.
      if (value !== false || below.length === 0) {
        const merged = { ...optionsIn(below, name), ...options };
        validate(
          optionsOf(name, merged, known, others, errorAt),
          options,
          ["tools", name],
          errorAt,
        );
      }
      tools.set(name, value === false ? false : options);
    }
    const { exclude = [], packages, "max-file-size": maxFileSize, concurrency } = top;
    return {
      path,
      prefix: "",
      packages,
      exclude,
      maxFileSize,
      concurrency,
      defaults,
      tools,
      errorAt,
    };
  };
  return { extended: top.extends ?? [], errorAt, over };
}

/** A tool with a command is the user's own whatever its name, so a new preset breaks no config. */
function optionsOf(
  name: string,
  options: WrittenOptions,
  known: readonly KnownTool[],
  otherNames: string[],
  errorAt: ErrorAt,
): v.ObjectEntries {
  const [kind, second] = ownKindsOf(options);
  if (kind && second) {
    throw errorAt(
      ["tools", name, second],
      `cannot stand beside ${kind}`,
      "Make two tools of them.",
    );
  }
  const onChange = options["on-change"];
  if ((onChange === "stage" || onChange === "keep") && options["in-place"] === true)
    throw errorAt(
      ["tools", name, "on-change"],
      `cannot be ${onChange} for a tool that runs in place`,
      "Remove `in-place`, or make it a `fix` command.",
    );
  if (kind === "format" && "on-change" in options)
    throw errorAt(
      ["tools", name, "on-change"],
      "is not for a `format` command",
      "Remove that line.",
    );
  if (kind) return optionsOfOwn(kind);
  const builtIn = known.find((tool) => tool.name === name);
  if (builtIn) return optionsOfBuiltIn(builtIn);

  const meantName = nearest(name, [...known.map((tool) => tool.name), ...otherNames]);
  for (const key of meantName ? [] : Object.keys(options)) {
    const meantKind = key in commonOptions ? undefined : nearest(key, OWN_KINDS);
    if (meantKind)
      throw errorAt(["tools", name, key], "is not known", `Did you mean "${meantKind}"?`);
  }
  throw errorAt(
    ["tools", name],
    "is not a built-in tool, and has no command",
    [
      ...(meantName ? [`Did you mean "${meantName}"?`] : []),
      `A tool of your own needs one of ${OWN_KINDS.join(", ")}. For example:`,
      `  ${name}: { lint: [${name}, "{files}"] }, to check the staged files`,
      `  ${name}: { run: [${name}] }, to run once for the project`,
      "`tidyhook list --all` shows the built-in tools.",
    ].join("\n"),
  );
}

function asToolOptions(name: string, value: unknown, errorAt: ErrorAt): WrittenOptions {
  if (value === null || (typeof value === "object" && !Array.isArray(value))) return { ...value };
  const text = [value].flat().map(String).join(" ");
  const meant =
    /^(yes|y|on|true|1)$/i.test(text) || (/^(no|n|off|false|0)$/i.test(text) ? false : undefined);
  const cure = meant === undefined ? `{ run: ${asList(text)} }` : String(meant);
  throw errorAt(
    ["tools", name],
    "must be true, false or a map of options",
    `Write \`${name}: ${cure}\`.`,
  );
}

function asMap(value: unknown, keys: string[], errorAt: ErrorAt): WrittenOptions {
  if (value === null || value === undefined) return {};
  if (typeof value === "object" && !Array.isArray(value)) return value as WrittenOptions;
  throw errorAt(keys, "must be a map", "Write it as indented lines of `name: value`.");
}

function validate<Entries extends v.ObjectEntries>(
  entries: Entries,
  value: WrittenOptions,
  keys: string[],
  errorAt: ErrorAt,
): v.InferOutput<v.ObjectSchema<Entries, undefined>> {
  const names = Object.keys(entries);
  const unknownKey = Object.keys(value).find((key) => !names.includes(key));
  if (unknownKey !== undefined)
    throw errorAt([...keys, unknownKey], "is not known", suggest(unknownKey, names));

  const result = v.safeParse(v.object(entries), value, { abortPipeEarly: true });
  if (result.success) return result.output;
  const { issue, below } = deepest(result.issues[0]);
  if (issue.type !== "picklist") {
    const { type, input } = issue;
    const next =
      type === "array" && typeof input === "string"
        ? `Write \`${String(below.at(-1))}: ${asList(input)}\`, and stage the file.`
        : "Correct that line, and stage the file.";
    throw errorAt([...keys, ...below], issue.message, next);
  }
  const choices = Array.from(issue.expected?.matchAll(/"(.+?)"/g) ?? [], ([, name = ""]) => name);
  throw errorAt(
    [...keys, ...below],
    `cannot be ${issue.received}`,
    suggest(String(issue.input), choices),
  );
}

/** If a value matches no member of a union, the issue that got deepest is the most useful. */
function deepest(issue: v.BaseIssue<unknown>): { issue: v.BaseIssue<unknown>; below: unknown[] } {
  const keys = issue.path?.map((step) => step.key) ?? [];
  const [best] = (issue.issues ?? []).map(deepest).sort((a, b) => b.below.length - a.below.length);
  return { issue: best?.issue ?? issue, below: [...keys, ...(best?.below ?? [])] };
}
