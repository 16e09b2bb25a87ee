/** Named inputs, each with a value that changes when the input does. The names let a miss be explained. */
import fs from "node:fs";
import { matcher, toTest } from "../config/globs.ts";
import { attempt } from "../system/errors.ts";
import { digest } from "../system/hash.ts";
import { encodePath } from "../system/paths.ts";
import { stampOf } from "../system/stamp.ts";

/** A name is the absolute path of a file, `$NAME` for a variable, or else a description. */
export type InputValues = Record<string, string>;
/** For values that are slow to work out: by name, the stamp of a file and the value that it had then. */
export type KnownValues = Record<string, [stamp: string, value: string]>;

/** A larger file counts by its stamp alone. */
const MAX_HASHED = 256 * 1024;

export class InputList {
  readonly values: InputValues = {};
  readonly known: KnownValues = {};

  constructor(
    /** For `tidyhook.aheadIgnore`. */
    readonly isExcused: (name: string) => boolean,
    private readonly earlier: KnownValues = {},
  ) {}

  /** One input can have several values: a link counts by its target and by its stamp. */
  add(name: string, value: string): void {
    if (this.isExcused(name)) return;
    const other = this.values[name];
    this.values[name] = other === undefined || other === value ? value : `${other}\n${value}`;
  }

  addStamp(file: string): void {
    this.add(file, stampOf(encodePath(file)));
  }

  /** Adds a file by its content and not its stamp, as dev servers write the same types again and again. */
  addContent(file: string): void {
    if (this.isExcused(file)) return;
    const content = this.remember(file, file, (stamp) => {
      const stat = attempt(() => fs.statSync(encodePath(file)));
      if (!stat?.isFile() || stat.size > MAX_HASHED) return stamp;
      const bytes = attempt(() => fs.readFileSync(encodePath(file)));
      return bytes ? digest(String(stat.mode), bytes) : stamp;
    });
    this.add(file, content);
  }

  /** Works a value out only if `file` has been written since the last time. */
  remember(name: string, file: string, workOut: (stamp: string) => string): string {
    const stamp = stampOf(encodePath(file));
    const [oldStamp, oldValue] = this.earlier[name] ?? [];
    // Where times are whole seconds, a second write can leave the stamp as it is.
    const isSame = oldStamp === stamp && !stamp.endsWith("000000000");
    const value = isSame && oldValue !== undefined ? oldValue : workOut(stamp);
    this.known[name] = [stamp, value];
    return value;
  }
}

export const hashOf = (values: InputValues): string =>
  digest(JSON.stringify(Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1))));

export const firstDifference = (a: InputValues, b: InputValues): string | undefined =>
  Object.keys(a).find((name) => a[name] !== b[name]) ?? Object.keys(b).find((name) => !(name in a));

/** Globs start at the top of the repository. For a file outside the repository, globs start at `/`. */
export function excuser(root: string, patterns: readonly string[]): (name: string) => boolean {
  if (patterns.length === 0) return () => false;
  const isVariable = (pattern: string): boolean => pattern.startsWith("$");
  const variables = patterns
    .filter(isVariable)
    .map((pattern) => toTest(pattern.slice(1) || "$", {}));
  const isFile = matcher(patterns.filter((pattern) => !isVariable(pattern)));
  return (name) => {
    if (isVariable(name)) return variables.some((test) => test(name.slice(1)));
    if (name.startsWith("refs/")) return isFile(name);
    return (
      name.startsWith("/") && isFile(name.slice(name.startsWith(`${root}/`) ? root.length + 1 : 1))
    );
  };
}

/** The value of `tidyhook.aheadIgnore` that would excuse an input, if one can. */
export function excuseFor(root: string, name: string): string | undefined {
  if (name.startsWith("$") || name.startsWith("refs/")) return name;
  if (!name.startsWith("/")) return undefined;
  return (name.startsWith(`${root}/`) ? name.slice(root.length) : name).replace(
    /[*?[\]{}()!\\]/g,
    "\\$&",
  );
}
