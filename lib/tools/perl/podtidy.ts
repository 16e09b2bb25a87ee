import { type FileResult, eachFile } from "../../exec/each-file.ts";
import { once } from "../../system/once.ts";
import { editBytes, linesOf } from "../../system/text.ts";
import type { SourceFile, Tool } from "../../tool/tool.ts";
import { askPerl, isPod, moduleVersion, PERL_AND_POD, perlFailed, perlIdentity } from "./perl.ts";
import { firstUncertainLine, podLines } from "./pod-lines.ts";
import { ignoredByPodtidy, POD_OPTIONS, readPodOptions } from "./pod-options.ts";
import { reflowPod } from "./pod-reflow.ts";

const BYTES_PER_WORKER = 50_000;

export const podtidy: Tool = {
  name: "podtidy",
  summary: "reflows the paragraphs of POD",
  kind: "formatter",
  defaults: PERL_AND_POD,
  settingsFiles: [POD_OPTIONS],
  async open(context) {
    const { columns, ignore } = await readPodOptions(context.staged, context.options.args);
    const identity = once(() => perlIdentity(context));

    async function format({ path, content }: SourceFile): Promise<FileResult> {
      const source = content.read();
      const lines = linesOf(source.toString("latin1"));
      if (!podLines(lines).includes(true)) return {};
      const hasCode = isPod(path) ? "" : "1";
      const reuse = { identity: await identity(), dependsOn: [content.hash, hasCode] };
      const [status, first, second] = await askPerl(
        context,
        ["pod-scan", source, hasCode],
        path,
        reuse,
      );
      if (status === "none") return {};
      if (status === "invalid")
        return leftAlone(`its POD is invalid: ${String(second)}`, Number(first) || undefined);
      if (status === "setup") throw perlFailed(first);

      const kinds = String(first);
      const isScanned = kinds.length === lines.length;
      const uncertain = isScanned || isPod(path) ? undefined : firstUncertainLine(lines);
      if (uncertain)
        return leftAlone(
          "without Perl::Tidy, this cannot be told from a here-document or a string",
          uncertain,
        );
      const inPod = isScanned ? Array.from(kinds, (kind) => kind === "p") : podLines(lines);
      return { bytes: editBytes(source, (text) => reflowPod(text, columns, inPod)) };
    }

    return {
      async skips(files) {
        const ignored = await ignoredByPodtidy(
          ignore,
          files.map(({ path }) => path),
          context.options.timeout,
        );
        return new Map(ignored.map((path) => [path, `--Ignore in ${POD_OPTIONS} matches it`]));
      },
      formatter: { format: ({ files }) => eachFile(context, files, format, BYTES_PER_WORKER) },
      version: () => moduleVersion(context, "Pod::Simple"),
    };
  },
};

function leftAlone(cause: string, line: number | undefined): FileResult {
  return { findings: [{ severity: "warning", message: `left alone: ${cause}`, line }] };
}
