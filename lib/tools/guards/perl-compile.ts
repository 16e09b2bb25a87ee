import { commandTool } from "../../exec/commands/command-tool.ts";
import { directoriesAbove } from "../../system/paths.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Tool } from "../../tool/tool.ts";
import { PERL_CODE } from "../perl/perl.ts";

/** Each distribution has a lib/ of its own, so perl starts in the nearest distribution. */
const DISTRIBUTION_FILES = ["Makefile.PL", "Build.PL", "dist.ini", "cpanfile"];

export const perlCompile: Tool = {
  name: "perl-compile",
  summary: "runs perl -c among the staged files",
  defaults: PERL_CODE,
  runsProjectCode: true,
  open(context) {
    const { options } = context;
    // After the file's name, perl would hand `args` to the script.
    return commandTool(
      { ...context, options: { ...options, args: [] } },
      {
        program: ["perl"],
        lint: ["-c", "-Ilib", "-It/lib", "-Ilocal/lib/perl5", ...options.args, "{file}"],
        // Perl refuses a script that asks for taint checks unless it was started with them.
        argsFor: ({ shebang = "" }) =>
          Promise.resolve(
            /\s-\w*?([Tt])/
              .exec(shebang)
              ?.slice(1)
              .map((flag) => `-${flag}`) ?? [],
          ),
        cwdFor: ({ path }) =>
          directoriesAbove(path).find((above) =>
            DISTRIBUTION_FILES.some((name) => context.staged.has(above + name)),
          ) ?? "",
        tree: true,
        parse: (_, output) => findingsIn(output),
      },
    );
  },
};

function findingsIn(output: string): Finding[] {
  const remarks = output.matchAll(
    /^(?!BEGIN failed|Compilation failed)(.+?) at (.+?) line (\d+)(?:\.$|(.*))/gm,
  );
  return Array.from(remarks, ([, message = "", path, line, near = ""]) => ({
    severity: "error",
    path,
    line: Number(line),
    message: message.replace(/ \(@INC .*/, "") + near,
    isSyntaxError: !output.endsWith("syntax OK"),
  }));
}
