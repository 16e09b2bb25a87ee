/** The kinds of value in a config. Each message completes the sentence "<key> ...". */
import { posix } from "node:path";
import * as v from "valibot";
import { messageOf } from "../system/errors.ts";
import { splitWords } from "../system/text.ts";

export type Value<Output, Input = unknown> = v.GenericSchema<Input, Output>;

export function option<T>(
  schema: Value<T>,
  description: string,
): v.OptionalSchema<Value<T>, undefined> {
  return v.optional(v.pipe(schema, v.description(description)));
}

export const flag = v.boolean("must be true or false");
export const text = v.pipe(v.string("must be text"), v.nonEmpty("must not be empty"));

export const count = v.pipe(
  v.number("must be a whole number"),
  v.integer("must be a whole number"),
  v.minValue(1, "must be at least 1"),
);

/** YAML reads `2` and `true` as a number and a boolean. In a command they are words. */
export const word = v.pipe(
  v.union([v.string("must be a word; put it in quotes"), v.number(), v.boolean()]),
  v.transform(String),
  v.rawCheck(({ dataset, addIssue }) => {
    if (String(dataset.value).includes("\0"))
      addIssue({ message: "must not have a NUL character" });
  }),
);

export const words = v.array(word, "must be a list of words, such as [make, test]");
export const command = v.pipe(
  words,
  v.minLength(1, "must name a program"),
  v.rawCheck(({ dataset, addIssue }) => {
    if (dataset.typed && dataset.value[0] === "") addIssue({ message: "must name a program" });
  }),
);

export function choice<const T extends readonly string[]>(names: T): Value<T[number]> {
  return v.picklist(
    names,
    names.length > 4 ? "is not known" : `must be one of ${names.join(", ")}`,
  );
}

export function oneOrMany<T extends string>(item: Value<T>): Value<T[]> {
  return v.pipe(
    v.union([item, v.array(item)]),
    v.transform((value) => (Array.isArray(value) ? value : [value])),
  );
}

const EXIT_CODES = "must be a list of numbers from 0 to 255, such as [0, 2]";
export const exitCodes = v.pipe(
  v.array(
    v.pipe(
      v.union([v.number(), v.string()], EXIT_CODES),
      v.transform(Number),
      v.check((code) => Number.isInteger(code) && code >= 0 && code <= 255, EXIT_CODES),
    ),
    EXIT_CODES,
  ),
  v.minLength(1, EXIT_CODES),
);

/** Gives a prefix: `web/`, or the empty string for the top. */
export const directory = v.pipe(
  text,
  v.regex(
    /^(?![/~]|(.*\/)?\.\.(\/|$))[^\0]*$/,
    "must be a directory of the repository, such as packages/web",
  ),
  v.transform((name) => posix.normalize(`${name}/`).replace(/^\.\/$/, "")),
);

export const pattern = v.pipe(
  text,
  v.rawCheck(({ dataset, addIssue }) => {
    try {
      new RegExp(String(dataset.value));
    } catch (error) {
      addIssue({ message: `must be a regular expression (${messageOf(error)})` });
    }
  }),
);

/** A quantity: a bare number, which has the unit "" of `units`, or text that ends in one of the units. */
function quantity(units: Record<string, number>, message: string): Value<number> {
  const form = new RegExp(`^\\d*\\.?\\d+ ?(${Object.keys(units).join("|")})$`);
  return v.pipe(
    v.union([v.pipe(v.string(message), v.regex(form, message)), v.number()]),
    v.transform((value) => {
      const amount =
        parseFloat(String(value)) * (units[String(value).replace(/^[\d. ]+/, "")] ?? 0);
      return Math.ceil(amount);
    }),
    v.check((amount) => amount > 0 && amount < 2 ** 31, message),
  );
}

export const milliseconds = quantity(
  { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, "": 1000 },
  "must be a length of time, such as 30s or 5m",
);

export const bytes = quantity(
  { B: 1, kB: 1e3, KB: 1e3, MB: 1e6, GB: 1e9, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, "": 1 },
  "must be a size below 2GiB, such as 500KiB or 2MiB",
);

/** A line of shell as the list of words that a config needs in its place. */
export function asList(line: string): string {
  const needsShell = /[|&;<>$`]/.test(line);
  const quoted = (needsShell ? ["sh", "-c", line] : splitWords(line)).map((each) =>
    /^[\w./=+-]+$/.test(each) ? each : JSON.stringify(each),
  );
  return `[${quoted.join(", ")}]`;
}
