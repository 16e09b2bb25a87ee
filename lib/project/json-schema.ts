import { toJsonSchema } from "@valibot/to-json-schema";
import { configSchema } from "../config/schema.ts";
import { BUILT_IN_TOOLS } from "../tools/registry.ts";

/** For editors. The build writes it to dist/schema.json. */
export const jsonSchema: object = {
  title: ".tidyhook.yml",
  ...toJsonSchema(configSchema(BUILT_IN_TOOLS), {
    typeMode: "input",
    ignoreActions: ["raw_check"],
  }),
};
