import { type FileResult, eachFile } from "../../exec/each-file.ts";
import { editBytes } from "../../system/text.ts";
import { skipping, type SourceFile, type Tool } from "../../tool/tool.ts";
import { editorConfigOf } from "./editor-config.ts";

const isMarkdown = (path: string): boolean => /\.(md|mdx|markdown|mkdn)$/i.test(path);

export const whitespace: Tool = {
  name: "whitespace",
  aliases: ["trailing-whitespace", "end-of-file-fixer"],
  summary: "removes trailing white space, and ends a file with one newline",
  kind: "formatter",
  open(context) {
    const editorConfig = editorConfigOf(context);

    async function format({ path, content, attributes }: SourceFile): Promise<FileResult> {
      const rules = attributes.whitespace ?? "";
      if (rules === "unset") return {};
      const allows = (rule: string): boolean =>
        rules.split(",").some((each) => each === `-${rule}` || each === "-trailing-space");
      const settings = await editorConfig(path);
      const trims = settings.trim_trailing_whitespace !== false && !allows("blank-at-eol");
      const edit = (text: string): string => {
        const trimmed = trims ? trimLines(text, isMarkdown(path)) : text;
        return settings.insert_final_newline === false
          ? trimmed
          : endFile(trimmed, allows("blank-at-eof"));
      };
      return { bytes: editBytes(content.read(), edit) };
    }

    return {
      skips: skipping((path) => /\.(patch|diff)$/.test(path), "white space counts in a patch"),
      formatter: { format: ({ files }) => eachFile(context, files, format) },
    };
  },
};

function trimLines(text: string, keepsHardBreaks: boolean): string {
  return text.replace(/(?<![ \t])[ \t]+$/gm, (space, at: number) =>
    keepsHardBreaks && space.endsWith("  ") && /[^\r\n]/.test(text.charAt(at - 1)) ? space : "",
  );
}

function endFile(text: string, keepsBlankLines: boolean): string {
  const [ends = ""] = /(?<![\r\n])[\r\n]*$/.exec(text) ?? [];
  const body = text.slice(0, text.length - ends.length);
  if (ends && keepsBlankLines) return text;
  // A byte-order mark alone is an empty file.
  if (/^(\xef\xbb\xbf)?$/.test(body)) return body;
  return body + (/\r\n?|\n/.exec(ends || body)?.[0] ?? "\n");
}
