import { commandTool } from "../../exec/commands/command-tool.ts";
import { type FileResult, eachFile } from "../../exec/each-file.ts";
import { UserError } from "../../system/errors.ts";
import { portablePath } from "../../system/paths.ts";
import type { Finding } from "../../tool/finding.ts";
import type { Batch, Directory, SourceFile, Tool } from "../../tool/tool.ts";
import { askPerl, moduleVersion, PERL_CODE, startsPerl } from "./perl.ts";
import { readProfile } from "./profile.ts";

const RC = ".perlcriticrc";
const BYTES_PER_WORKER = 20_000;

export const perlcritic: Tool = {
  name: "perlcritic",
  summary: "lints Perl code by Perl::Critic's policies",
  defaults: PERL_CODE,
  settingsFiles: [RC],
  installCommand: (version) => `cpanm Perl::Critic@${version}`,
  async open(given) {
    const { staged, scratch } = given;
    const { path: rc, text, args } = await readProfile(given, RC);
    const options = { ...given.options, args };
    const context = { ...given, options };
    const profile = scratch.store(Buffer.from(text)).file;
    if (!startsPerl(context) || (options.args.length > 0 && !options.command)) {
      const lint = [
        "--profile",
        profile,
        "--quiet",
        "--nocolor",
        "--verbose",
        "%f:%l:%c: %m (%p)\\n",
        "{files}",
      ];
      return commandTool(context, {
        program: ["perlcritic"],
        lint,
        tree: options.tree !== false,
        aliases: { [profile]: rc },
        brokenCodes: [1, 255],
      });
    }

    // The policy RequireTidyCode must find perltidy's settings as perltidy did, and never ~/.perltidyrc.
    const perltidyrc = scratch.store(
      Buffer.from(`${(await staged.readSettings(".perltidyrc")) ?? ""}\n`),
    ).file;

    async function lint(batch: Batch, { top }: Directory): Promise<Finding[]> {
      const remarks = new Set<string>();

      async function critique({ path }: SourceFile): Promise<FileResult> {
        const [status, ...fields] = await askPerl(
          context,
          [
            "perlcritic",
            profile,
            perltidyrc,
            `${top}/${options.cwd}`,
            portablePath(path.slice(options.cwd.length)),
          ],
          path,
        );
        const [said = "", ...violations] = fields.map((field) =>
          String(field).replaceAll(profile, rc).trim(),
        );
        if (status === "fault") return { findings: [{ severity: "error", message: said }] };
        if (status !== "ok")
          throw new UserError(said, `Correct ${rc}, and stage it.`, { path: rc });
        if (said) remarks.add(said);
        return { findings: findingsFrom(violations) };
      }

      const { findings } = await eachFile(context, batch.files, critique, BYTES_PER_WORKER);
      return [
        ...[...remarks].map((message): Finding => ({ severity: "warning", path: rc, message })),
        ...findings,
      ];
    }

    // A profile can name any file of the project, and policies look at a file's neighbours.
    const copy = options.tree === false ? "partial" : "snapshot";
    return {
      linter: {
        async lint(batch) {
          const request = { copy, files: batch.files, access: "read" } as const;
          return (await batch.inDirectory(request, (directory) => lint(batch, directory))).result;
        },
      },
      opensFiles: true,
      isSlow: true,
      version: () => moduleVersion(context, "Perl::Critic"),
    };
  },
};

function findingsFrom(fields: string[]): Finding[] {
  return Array.from({ length: fields.length / 4 }, (_, i) => {
    const [line, column, message = "", policy] = fields.slice(4 * i, 4 * i + 4);
    const rule = policy?.replace("Perl::Critic::Policy::", "");
    return { severity: "error", line: Number(line), column: Number(column), message, rule };
  });
}
