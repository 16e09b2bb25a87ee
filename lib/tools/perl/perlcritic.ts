import fs from "node:fs";
import { commandSteps } from "../../runner/commands/steps.ts";
import { type Answer, eachFile } from "../../runner/each-file.ts";
import { UserError } from "../../system/errors.ts";
import { portablePath } from "../../system/paths.ts";
import type { Finding } from "../finding.ts";
import type { Batch, SourceFile, Tool } from "../tool.ts";
import { askPerl, moduleVersion, PERL_CODE, startsPerl } from "./perl.ts";

const RC = ".perlcriticrc";
const BYTES_PER_WORKER = 20_000;

export const perlcritic: Tool = {
  name: "perlcritic",
  summary: "judges Perl code by Perl::Critic's policies",
  defaults: PERL_CODE,
  settingsFiles: [RC],
  installCommand: (version) => `cpanm Perl::Critic@${version}`,
  async open(context) {
    const { staged, scratch, options } = context;
    const profile = scratch.store(Buffer.from(`${(await staged.readSettings(RC)) ?? ""}\n`)).file;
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
      return commandSteps(context, { program: ["perlcritic"], lint, brokenCodes: [1, 255] });
    }

    async function lint(batch: Batch): Promise<Finding[]> {
      const snapshot = await batch.checkOut({ files: batch.files, whole: options.tree });
      // The policy RequireTidyCode reads this, and must find it as perltidy did.
      const perltidyrc = await staged.readSettings(".perltidyrc");
      fs.rmSync(`${snapshot}/.perltidyrc`, { force: true });
      fs.writeFileSync(`${snapshot}/.perltidyrc`, `${perltidyrc ?? ""}\n`);
      const remarks = new Set<string>();

      async function critique({ path }: SourceFile): Promise<Answer> {
        const { status, fields } = await askPerl(
          context,
          ["perlcritic", profile, snapshot, portablePath(path)],
          path,
        );
        const [said = "", ...violations] = fields.map((field) =>
          String(field).replaceAll(profile, RC).trim(),
        );
        if (status === "fault") return { findings: [{ severity: "error", message: said }] };
        if (status !== "ok")
          throw new UserError(said, `Correct ${RC}, and stage it.`, { path: RC });
        if (said) remarks.add(said);
        return { findings: findingsFrom(violations) };
      }

      const { findings } = await eachFile(context, batch.files, critique, BYTES_PER_WORKER);
      return [
        ...[...remarks].map((message): Finding => ({ severity: "warning", path: RC, message })),
        ...findings,
      ];
    }

    return { lint, version: () => moduleVersion(context, "Perl::Critic") };
  },
};

function findingsFrom(fields: string[]): Finding[] {
  return Array.from({ length: fields.length / 4 }, (_, i) => {
    const [line, column, message = "", policy] = fields.slice(4 * i, 4 * i + 4);
    const rule = policy?.replace("Perl::Critic::Policy::", "");
    return { severity: "error", line: Number(line), column: Number(column), message, rule };
  });
}
