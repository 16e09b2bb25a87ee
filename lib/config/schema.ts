/**
 * The one definition of a config: parse.ts validates with its parts, and dist/schema.json is made
 * from it.
 */
import * as v from "valibot";
import {
  builtInOptions,
  commonOptions,
  globs,
  OWN_KINDS,
  ownCommands,
  type OwnKind,
  ownOnlyOptions,
} from "./options.ts";
import { bytes, count, oneOrMany, option, text } from "./values.ts";

/** What the config needs to know of a built-in tool. */
export interface KnownTool {
  name: string;
  summary: string;
  /** The options that only this tool takes. */
  options?: v.ObjectEntries;
}

export const topLevel = {
  version: option(v.literal(1, "must be 1; a later format needs a later tidyhook"), "The format."),
  extends: option(
    oneOrMany(text),
    "Staged files (./base.yml) or installed packages that this config is merged over.",
  ),
  packages: option(globs, "Directories whose own .tidyhook.yml holds for the files below them."),
  exclude: option(globs, "Files that every tool leaves alone."),
  "max-file-size": option(bytes, "Larger files are left alone, with a warning."),
  concurrency: option(count, "How many programs run at once. Default: the number of cores."),
  defaults: v.optional(v.unknown()),
  tools: v.optional(v.unknown()),
};

export function optionsOfBuiltIn(tool: KnownTool): v.ObjectEntries {
  return { ...builtInOptions, ...tool.options };
}

export function optionsOfOwn(kind: OwnKind): v.ObjectEntries {
  return { ...commonOptions, ...ownOnlyOptions, [kind]: ownCommands[kind] };
}

/** A lazy schema stands once in schema.json. With a copy for each tool, Ajv overflows its stack. */
function shared(schema: v.GenericSchema): v.GenericSchema {
  return v.lazy(() => schema);
}

export function configSchema(known: readonly KnownTool[]): v.GenericSchema {
  const ownTool = shared(
    v.union(
      OWN_KINDS.map((kind) =>
        v.strictObject({ ...optionsOfOwn(kind), [kind]: ownCommands[kind].wrapped }),
      ),
    ),
  );
  // The command may be in another layer.
  const adjustment = shared(
    v.pipe(v.strictObject({ ...commonOptions, ...ownOnlyOptions }), v.minEntries(1)),
  );
  const builtIn = (options: v.ObjectEntries) =>
    shared(v.union([v.boolean(), v.null(), v.strictObject(options), ownTool, adjustment]));
  const withUsualOptions = builtIn(builtInOptions);
  const builtIns = known.map((tool): [string, v.GenericSchema] => {
    const value = tool.options ? builtIn(optionsOfBuiltIn(tool)) : withUsualOptions;
    return [tool.name, option(value, tool.summary)];
  });
  const tools = v.objectWithRest(
    Object.fromEntries(builtIns),
    v.union([v.literal(false), ownTool, adjustment]),
  );
  return v.nullable(
    v.strictObject({
      ...topLevel,
      defaults: option(v.nullable(v.strictObject(commonOptions)), "Options for every tool."),
      tools: option(v.nullable(tools), "Per file: formatters in this order, then linters."),
    }),
  );
}
