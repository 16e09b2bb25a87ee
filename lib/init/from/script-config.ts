/**
 * The process that loads a config which is a script. Arguments: the config, the file for the result, and the
 * program whose config it is.
 * Stdin has the project's paths. A function is tried on sample names, and becomes the commands that it
 * returns, with "{files}" for the names. If it does more than drop the names or pass them on, it `varies`.
 */
import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { messageOf } from "../../system/errors.ts";
import { commandsFrom, loadScript } from "./load-script.ts";

const [config = "", output = "", program = ""] = process.argv.slice(2);
const tracked = JSON.parse(fs.readFileSync(0, "utf8")) as string[];

/** Of several sizes, and with the kinds of names that functions like to leave out. */
function samplesFor(glob: string): string[][] {
  const real = tracked.filter(
    (name) =>
      picomatch.isMatch(name, glob, { dot: true, basename: !glob.includes("/") }) &&
      /^[\w./-]+$/.test(name),
  );
  const ending = path.extname(real[0] ?? "") || `.${/\.\W*(\w+)[^./]*$/.exec(glob)?.[1] ?? "js"}`;
  const directory = path.dirname(real[0] ?? "src/x");
  const made = (stems: string[]): string[] => stems.map((stem) => `${directory}/${stem}${ending}`);
  const many = [
    ...made([
      "a.test",
      "a.spec",
      "a.d",
      "a.min",
      "dist/a",
      ...Array.from({ length: 60 }, (_, i) => `sample${i}`),
    ]),
    ...real.slice(0, 200),
  ];
  return [made(["sample"]), made(["first", "second"]), many].map((names) =>
    names.map((name) => path.resolve(name)),
  );
}

function withPlaceholder(command: string, names: readonly string[]): string {
  const forms = [names, names.map((name) => path.relative(".", name))].flatMap((list) =>
    ['"', "'", ""].map((quote) => list.map((name) => quote + name + quote).join(" ")),
  );
  return forms.reduce((line, form) => line.replaceAll(form, "{files}"), command);
}

async function tried(task: unknown, glob: string): Promise<object> {
  const results = new Set<string>();
  for (const names of samplesFor(glob)) {
    const commands = await commandsFrom(task, program, names);
    if (!commands.every((command) => typeof command === "string"))
      return { fault: "the function does not return commands" };
    results.add(JSON.stringify(commands.map((command) => withPlaceholder(command, names))));
  }
  const [only = "[]"] = results;
  if (
    results.size > 1 ||
    /[^\s"']\{files\}|\{files\}[^\s"']/.test(only) ||
    /\.(filter|test|includes|endsWith|startsWith|not|some)\(/.test(String(task))
  )
    return { varies: true, example: (JSON.parse(only) as string[])[0] };
  return { lines: JSON.parse(only) as unknown };
}

async function plain(value: unknown, glob: string): Promise<unknown> {
  if (Array.isArray(value)) return Promise.all(value.map((each) => plain(each, glob)));
  if (typeof value === "function")
    return tried(value, glob).catch((error: unknown) => ({
      fault: `the function failed: ${messageOf(error)}`,
    }));
  return value;
}

async function load(): Promise<object> {
  const entries = Object.entries(await loadScript(config));
  const converted = await Promise.all(
    entries.map(async ([key, value]) => [key, await plain(value, key)] as const),
  );
  return { config: Object.fromEntries(converted) };
}

void load()
  .catch((error: unknown) => ({ error: messageOf(error).split("\n", 1)[0] }))
  .then((result) => {
    fs.writeFileSync(output, JSON.stringify(result));
    process.exit();
  });
