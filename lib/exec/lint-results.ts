/** What a tool that fixes and lints in one call has found, so that a text is linted only once. */
import type { Stored } from "../system/scratch.ts";
import type { Finding } from "../tool/finding.ts";
import type { SourceFile } from "../tool/tool.ts";

export class LintResults {
  private readonly known = new Map<string, Finding[]>();

  remember(path: string, content: Stored, findings: Finding[]): void {
    this.known.set(`${content.hash} ${path}`, findings);
  }

  /** Calls `lint` for the files whose present text has no result yet, if there are any. */
  async lint(
    files: readonly SourceFile[],
    lint: (files: SourceFile[]) => Promise<Finding[]>,
  ): Promise<Finding[]> {
    const results = files.map(({ path, content }) => this.known.get(`${content.hash} ${path}`));
    const rest = files.filter((_, i) => !results[i]);
    return results
      .flatMap((findings) => findings ?? [])
      .concat(rest.length > 0 ? await lint(rest) : []);
  }
}
