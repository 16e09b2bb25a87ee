import { toJsonSchema } from "@valibot/to-json-schema";
import { configSchema } from "./schema.ts";
import type { KnownTool } from "./settings.ts";

/** For editors. The build writes it to dist/schema.json. */
export function jsonSchema(known: readonly KnownTool[]): object {
  const schema = toJsonSchema(configSchema(known), {
    typeMode: "input",
    ignoreActions: ["raw_check"],
  });
  return { title: ".tidyhook.yml", ...schema };
}
