import { UserError } from "../../system/errors.ts";
import { editBytes, isBlank } from "../../system/text.ts";
import type { Tool } from "../../tool/tool.ts";
import { askPerl, isPod, moduleVersion, perlFailed } from "../perl/perl.ts";
import { POD_OPTIONS, readPodOptions } from "../perl/pod-options.ts";
import { leadingComment, podOf } from "./extract.ts";
import { README_FROM, readReadmeFrom } from "./readme-from.ts";

export const readme: Tool = {
  name: "readme",
  summary: "makes the README from a source file's documentation",
  settingsFiles: [README_FROM],
  async open(context) {
    const { scratch, staged } = context;
    const { source, target } = await readReadmeFrom(context);
    const isScript = /\.[cm]?[jt]sx?$/.test(source);
    const isMarkdown = /\.(md|markdown|mkdn)$/i.test(target);

    async function render(bytes: Buffer): Promise<Buffer | undefined> {
      if (isScript) return editBytes(bytes, leadingComment);
      if (isPod(target)) return editBytes(bytes, podOf);
      const { columns } = await readPodOptions(staged);
      const files = [scratch.store(bytes).file, scratch.newPath()];
      const [status, text] = await askPerl(
        context,
        ["pod-render", isMarkdown ? "markdown" : "text", String(columns), ...files],
        source,
      );
      if (status === "setup") throw perlFailed(text);
      return text;
    }

    async function generate(bytes: Buffer): Promise<Buffer> {
      const text = await render(bytes);
      if (text && !isBlank(text)) return text;
      const lacking = isScript ? "leading /** ... */ comment" : "POD";
      throw new UserError(
        `has no ${lacking} to make ${target} from`,
        `Document it, or name another source in ${README_FROM}.`,
        { path: source },
      );
    }

    const needsPerl = !isScript && !isPod(target);
    return {
      generator: { source, target, triggers: [source, README_FROM, POD_OPTIONS], generate },
      version: needsPerl
        ? () => moduleVersion(context, isMarkdown ? "Pod::Markdown" : "Pod::Text")
        : undefined,
    };
  },
};
