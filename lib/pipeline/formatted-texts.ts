/** What the formatters make of whole texts. Each text is formatted once. */
import type { Step } from "../project/steps.ts";
import { present } from "../system/invariant.ts";
import type { Version } from "./read/version.ts";
import type { Workspace } from "./source.ts";
import { runInRounds, type Tidied } from "./versions.ts";

const keyOf = ({ path, content }: Version): string => `${content.hash} ${path}`;

export class FormattedTexts {
  private readonly known = new Map<string, Tidied>();
  private readonly steps: Step[];

  constructor(
    readonly workspace: Workspace,
    formatters: readonly Step[],
  ) {
    this.steps = formatters.map((step) => ({
      ...step,
      options: { ...step.options, "format-lines": "all" },
    }));
  }

  /** The result for a version that has been passed to `add`. */
  of(version: Version): Tidied {
    return present(this.known.get(keyOf(version)), `the formatted text of ${version.path}`);
  }

  async add(versions: readonly Version[]): Promise<void> {
    const distinct = new Map(versions.map((version) => [keyOf(version), version]));
    await this.run([...distinct.values()].filter((version) => !this.known.has(keyOf(version))));
  }

  private async run(versions: readonly Version[]): Promise<void> {
    if (versions.length === 0) return;
    const results = await runInRounds(this.workspace, this.steps, versions);
    for (const [version, result] of results) this.known.set(keyOf(version), result);
    // An error that names no file fails every file of its call. So those files are tried again, in halves.
    const uncertain = versions.filter((version) =>
      this.of(version).findings.some(
        ({ severity, path }) => severity === "error" && path !== version.path,
      ),
    );
    if (uncertain.length < 2) return;
    const half = Math.ceil(uncertain.length / 2);
    await this.run(uncertain.slice(0, half));
    await this.run(uncertain.slice(half));
  }
}
