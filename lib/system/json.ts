import * as v from "valibot";
import { messageOf, UserError } from "./errors.ts";

/** Undefined if there is no text, if it is not JSON, or if it does not fit the schema. */
export function readJson<T extends v.GenericSchema>(
  text: string | undefined,
  schema: T,
): v.InferOutput<T> | undefined {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  return parsed.success ? parsed.output : undefined;
}

/** The error for a text that is not JSON; undefined if it is. */
export function jsonError(path: string, text: string): UserError | undefined {
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    const [, cause, offset] =
      /^(.*?)(?: in JSON)?(?: at position (\d+).*|, (?:\.\.\.)?".*)?$/s.exec(messageOf(error)) ??
      [];
    const line = offset ? text.slice(0, Number(offset)).split("\n").length : undefined;
    return new UserError(`is not valid JSON: ${cause ?? ""}`, "Correct the file, and stage it.", {
      path,
      line,
    });
  }
}
