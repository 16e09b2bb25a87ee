import { type FileResult, linterOf } from "../../exec/each-file.ts";
import type { SourceFile, Tool } from "../../tool/tool.ts";
import { askPerl, moduleVersion, PERL_AND_POD, perlFailed } from "../perl/perl.ts";

export const podSyntax: Tool = {
  name: "pod-syntax",
  summary: "refuses errors in POD",
  defaults: PERL_AND_POD,
  open(context) {
    async function check({ path, content }: SourceFile): Promise<FileResult> {
      if (!/^(\ufeff)?=[a-z]/im.test(content.read().toString())) return {};
      const [status, text] = await askPerl(context, ["pod-check", content.file], path);
      if (status === "setup") throw perlFailed(text);
      const errors = String(text).matchAll(/^\*\*\* ERROR: (.*) at line (\w+) in file /gm);
      return {
        findings: Array.from(errors, ([, message = "", line]) => ({
          severity: "error",
          message,
          line: Number(line) || undefined,
        })),
      };
    }
    return {
      linter: linterOf(context, check, 100_000),
      version: () => moduleVersion(context, "Pod::Checker"),
    };
  },
};
