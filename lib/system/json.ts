import * as v from "valibot";

/** Undefined if there is no text, if it is not JSON, or if it does not fit the schema. */
export function readJson<T extends v.GenericSchema>(
  text: string | undefined,
  schema: T,
): v.InferOutput<T> | undefined {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  return parsed.success ? parsed.output : undefined;
}
