/** One hook in a hooks directory, and the files that were moved aside from it. */
import fs from "node:fs";
import type { HookName } from "../config/hook-names.ts";
import { attempt } from "../system/errors.ts";
import { readText } from "../system/optional-files.ts";
import { shellQuote } from "../system/text.ts";
import { writeAtomically } from "../system/working-file.ts";
import { callsLfs, isLfsHook } from "./lfs.ts";
import { formatOf, hookScript, outlineOf, type ScriptOptions } from "./script.ts";

export type Owner = "none" | "ours" | "lfs" | "githook-perltidy" | "other";

const ASIDE = ["chained", "replaced"] as const;
/**
 * A directory of links with the hooks' own names, for a chained program that checks the name it is called by.
 */
const LINKS = "tidyhook-chained";

const exists = (file: string): boolean => attempt(() => fs.lstatSync(file)) !== undefined;
const isExecutable = (file: string): boolean => !!attempt(() => fs.statSync(file).mode & 0o100);
const read = (file: string): string => readText(file) ?? "";
const runsLfs = (script: string): boolean => callsLfs(script) || script.includes("call_lefthook");
const isGithookPerltidy = (script: string): boolean =>
  /githook[-_]perltidy['"]? +(pre|post)-commit/.test(script);

export class HookFile {
  readonly file: string;

  constructor(
    private readonly directory: string,
    readonly hook: HookName,
  ) {
    this.file = `${directory}/${hook}`;
  }

  get script(): string {
    return read(this.file);
  }

  get owner(): Owner {
    if (!exists(this.file)) return "none";
    const { script } = this;
    if (formatOf(script) !== undefined) return "ours";
    if (isLfsHook(script)) return "lfs";
    return isGithookPerltidy(script) ? "githook-perltidy" : "other";
  }

  /** Whether git gets to Git LFS through this hook. pre-commit runs the `.legacy` file, and lefthook calls LFS itself. */
  get reachesLfs(): boolean {
    const { script, owner } = this;
    const next = owner === "ours" ? `${this.file}.chained` : `${this.file}.legacy`;
    const isCalled = isExecutable(next) && (owner === "ours" || script.includes("hook-impl"));
    return isExecutable(this.file) && (runsLfs(script) || (isCalled && callsLfs(read(next))));
  }

  /** A test in shell for whether the chained hook has called LFS. */
  private get ifLfsChained(): string | undefined {
    const file = this.chainedFile ?? "";
    const isRun = `[ -x "$0${file.slice(this.file.length)}" ]`;
    if (callsLfs(read(file))) return isRun;
    return runsLfs(read(file)) ? `${isRun} && [ -n "$(git ls-files '*lefthook.*')" ]` : undefined;
  }

  /** The earlier hook that the pre-commit framework renamed to `.legacy`, and ran before its own hook. */
  get legacy(): string | undefined {
    const file = `${this.file}.legacy`;
    const script = read(file);
    const isOwnWork =
      formatOf(script) === undefined && !isLfsHook(script) && !isGithookPerltidy(script);
    return isExecutable(file) && isOwnWork ? file : undefined;
  }

  private get chainedFile(): string | undefined {
    return exists(`${this.file}.chained`) ? `${this.file}.chained` : this.legacy;
  }

  /** Whether the hook file is what `write` would write now. */
  get isCurrent(): boolean {
    const fresh = hookScript(this.hook, { isPinned: true, chained: this.chainCommand() });
    return outlineOf(this.script) === outlineOf(fresh);
  }

  private get aside(): string | undefined {
    return ASIDE.map((how) => `${this.file}.${how}`).find(exists);
  }

  /** Returns the new name. What was moved aside earlier gets a number, and is never overwritten. */
  moveAside(how: (typeof ASIDE)[number]): string {
    const earlier = this.aside;
    if (earlier) {
      let number = 1;
      while (exists(`${earlier}.${number}`)) number++;
      fs.renameSync(earlier, `${earlier}.${number}`);
    }
    fs.renameSync(this.file, `${this.file}.${how}`);
    return `${this.file}.${how}`;
  }

  write(options: ScriptOptions): void {
    const chained = this.chainCommand();
    const link = `${this.directory}/${LINKS}/${this.hook}`;
    const needsLink = chained?.includes(LINKS) && !exists(link);
    fs.mkdirSync(needsLink ? `${this.directory}/${LINKS}` : this.directory, { recursive: true });
    if (needsLink) fs.symlinkSync(`../${this.hook}.chained`, link);
    const { ifLfsChained } = this;
    writeAtomically(this.file, hookScript(this.hook, { ...options, chained, ifLfsChained }), 0o755);
  }

  remove(): void {
    fs.unlinkSync(this.file);
    attempt(() => fs.unlinkSync(`${this.directory}/${LINKS}/${this.hook}`));
    attempt(() => fs.rmdirSync(`${this.directory}/${LINKS}`));
  }

  /** Whether there was something to put back. githook-perltidy's hooks cannot work beside ours. */
  restore(isUninstalling: boolean): boolean {
    const { aside } = this;
    if (!aside || (!isUninstalling && isGithookPerltidy(read(aside)))) return false;
    // LFS's hook is there only because the manager that called LFS was gone.
    const callsLfsToo = runsLfs(read(aside)) || runsLfs(read(`${this.file}.legacy`));
    if (exists(this.file) && !(this.owner === "lfs" && callsLfsToo)) return false;
    fs.renameSync(aside, this.file);
    return true;
  }

  /** Many hooks look at $0 to learn their own name or directory, so both are kept where they can be. */
  private chainCommand(): string | undefined {
    const chained = `${this.file}.chained`;
    if (!exists(chained)) return this.legacy && '{ [ ! -x "$0.legacy" ] || "$0.legacy" "$@"; }';
    const isRunnable = '[ ! -x "$0.chained" ] ||';
    const shell = /^#! *((?:\S+\/env +)?(?:\S+\/)?(?:ba|da|k)?sh(?: +-[eux]+)?) *\n/.exec(
      read(chained),
    )?.[1];
    // A script with these words can tell that it is sourced, and may then do nothing.
    const knowsItsFile = /BASH_SOURCE|BASH_LINENO|FUNCNAME|\.sh\.file|\( *return\b|\bcaller\b/.test(
      read(chained),
    );
    if (shell && knowsItsFile && !/basename|##\*\//.test(read(chained)))
      return `{ ${isRunnable} "$0.chained" "$@"; }`;
    if (shell && !knowsItsFile && !fs.lstatSync(chained).isSymbolicLink()) {
      return `{ ${isRunnable} ${shell.split(/ +/).map(shellQuote).join(" ")} -c '. "$0.chained"' "$0" "$@"; }`;
    }
    return `{ ${isRunnable} "\${0%/*}/${LINKS}/${this.hook}" "$@"; }`;
  }
}
