/** Finds files in a program's output: by their paths, and in the forms that imports have. */
import { posix } from "node:path";
import { baseName, directoryOf } from "./paths.ts";
import { escapeRegex } from "./text.ts";

/** What an import may leave out of a file's path. */
const LEFT_OUT_OF_IMPORT =
  /(\/(index|__init__|mod))?\.((d\.)?[cm]?[jt]sx?|json|vue|svelte|astro|s[ac]ss|less|pyi?|rb|pm|rs|lua|php)$/;
/** TypeScript imports prices.ts as `./prices.js`. */
const COMPILED_ENDING = /\.[cm]?jsx?$/;
const ABOUT_IMPORTS = /import|module|require|load|resolve|locate/i;
/** A test runner also lists the files that have passed. */
const PASSED = /^\s*([\u2713\u2714\u221a]|PASS\b|ok\b)/;
const NAME = /[\p{L}\p{N}_@~#$.[\]/-]+/gu;
const QUOTED_IMPORT = /(?<=['"])\.\.?\/[^'"\n]+/g;
const WORD = /[\p{L}\p{N}]+/gu;

export interface OutputContext {
  root: string;
  /** Where the program started, as a prefix. */
  cwd: string;
  /** Whether the program had a file of this path. */
  has: (path: string) => boolean;
}

const endsWithPath = (path: string, tail: string): boolean => `/${path}`.endsWith(`/${tail}`);

export class Mentions {
  private readonly text: string;
  private readonly words: ReadonlySet<string>;
  private readonly names: string[];
  private readonly modules: string[];
  /** The directories from which a relative import may start. */
  private readonly importers: string[];

  /** `about` is the file that the output is about, if that is known. */
  constructor(
    output: string,
    private readonly context: OutputContext,
    about?: string,
  ) {
    const lines = output.split("\n").filter((line) => !PASSED.test(line));
    this.text = lines.join("\n");
    this.words = new Set(this.text.match(WORD));
    this.names = [
      ...new Set([NAME, QUOTED_IMPORT].flatMap((pattern) => this.text.match(pattern) ?? [])),
    ]
      .map((name) => name.replace(/\.+$/, ""))
      .filter((name) => /[./]/.test(name));
    this.modules = lines
      .filter((line) => ABOUT_IMPORTS.test(line))
      .flatMap((line) => line.match(/(?<=['"`])[\w.:-]+(?=['"`])/g) ?? [])
      .map((name) => name.replace(/^\.+/, "").replace(/\.|::/g, "/"));
    const named = about === undefined ? this.names.map((name) => this.resolve(name)) : [about];
    this.importers = [...new Set(named.filter(context.has).map(directoryOf))];
  }

  /** `path` is from the top of the repository. */
  hasFile(path: string): boolean {
    const stem = path.replace(LEFT_OUT_OF_IMPORT, "");
    if (!this.mayHave(stem)) return false;
    const forms = [path, stem, path.replace(/\.[^./]*$/, "")];
    return (
      this.hasPath(path) ||
      this.names.some((name) => this.isImportOf(name, forms)) ||
      (stem !== path && this.modules.some((name) => endsWithPath(stem, name)))
    );
  }

  /** The file or directory itself, or a file below it. */
  hasWithin(path: string): boolean {
    if (!this.mayHave(path)) return false;
    const isWithin = (found: string): boolean => `${found}/`.startsWith(`${path}/`);
    return (
      this.hasFile(path) ||
      this.names.some((name) => [this.resolve(name), ...this.importTargets(name)].some(isWithin))
    );
  }

  /** A quick test, as there may be many thousands of files to ask about. */
  private mayHave(path: string): boolean {
    return (baseName(path).match(WORD) ?? []).every((word) => this.words.has(word));
  }

  /** A name with no dot and no slash counts only in quotes or before a colon: it may be a plain word. */
  private hasPath(path: string): boolean {
    const { root, cwd } = this.context;
    return [posix.join(root, path), posix.relative(`${root}/${cwd}`, `${root}/${path}`)].some(
      (form) => {
        const end = /[./]/.test(form) ? String.raw`(?!\.?[\w-])` : String.raw`['"\`:]`;
        return new RegExp(String.raw`(?<![\w./-])(\./|file://)?${escapeRegex(form)}${end}`).test(
          this.text,
        );
      },
    );
  }

  private isImportOf(name: string, forms: readonly string[]): boolean {
    if (this.context.has(this.resolve(name)) || name.startsWith("/")) return false;
    return [name, name.replace(COMPILED_ENDING, "")].some((each) => {
      const targets = this.importTargets(each);
      if (targets.length > 0) return targets.some((target) => forms.includes(target));
      const tail = each.replace(/^((\.\.?|[@~]|\$lib)\/|#)+/, "");
      return /[./]/.test(each) && forms.some((form) => endsWithPath(form, tail));
    });
  }

  private importTargets(name: string): string[] {
    return /^\.\.?\//.test(name) ? this.importers.map((from) => posix.join(from, name)) : [];
  }

  private resolve(name: string): string {
    const { root, cwd } = this.context;
    return posix.relative(root, posix.resolve(root, cwd, name));
  }
}
