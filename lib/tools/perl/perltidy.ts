import { prepareWorker } from "../../runner/ask-worker.ts";
import { commandSteps } from "../../runner/commands/steps.ts";
import { type Answer, eachFile } from "../../runner/each-file.ts";
import { NOT_UTF8 } from "../../runner/failures.ts";
import { UserError } from "../../system/errors.ts";
import { once } from "../../system/once.ts";
import type { Finding } from "../finding.ts";
import { skipping, type SourceFile, type Tool } from "../tool.ts";
import {
  askPerl,
  isPod,
  moduleVersion,
  PERL_CODE,
  perlIdentity,
  perlWorker,
  startsPerl,
} from "./perl.ts";

const PLAIN = ".perltidyrc";
const SWEETENED = ".perltidyrc.sweetened";

/** Tidying this much takes about as long as loading Perl::Tidy. */
const BYTES_PER_WORKER = 8000;

const skips = skipping(isPod, "it is POD alone");

export const perltidy: Tool = {
  name: "perltidy",
  summary: "formats Perl code",
  defaults: PERL_CODE,
  settingsFiles: [PLAIN, SWEETENED],
  installCommand: (version) => `cpanm Perl::Tidy@${version}`,
  async open(context) {
    const { staged, scratch, options } = context;
    if (staged.has(PLAIN) && staged.has(SWEETENED)) {
      throw new UserError(
        `${PLAIN} and ${SWEETENED} are incompatible`,
        "Remove one with `git rm`.",
      );
    }
    const [rc, module] = staged.has(SWEETENED)
      ? [SWEETENED, "Perl::Tidy::Sweetened"]
      : [PLAIN, "Perl::Tidy"];
    const profile = `${(await staged.readSettings(rc)) ?? ""}\n`;

    if (!startsPerl(context)) {
      const format = [
        `-pro=${scratch.store(Buffer.from(profile)).file}`,
        "-st",
        "-se",
        "-nb",
        "-nq",
      ];
      return {
        skips,
        ...commandSteps(context, { program: ["perltidy"], format, brokenCodes: [1] }),
      };
    }

    // Sweetened has dependencies of its own.
    const isPlain = rc === PLAIN;
    const identity = once(async () => (isPlain ? perlIdentity(context, profile) : undefined));

    async function format({ path, content }: SourceFile): Promise<Answer> {
      if (content.size === 0) return {};
      const reuse = { identity: await identity(), dependsOn: [content.hash] };
      const request = [
        "perltidy",
        module,
        scratch.directory,
        profile,
        content.read(),
        ...options.args,
      ] as const;
      const { status, fields } = await askPerl(context, request, path, reuse);
      if (status === "encoding") return { findings: [NOT_UTF8] };
      if (status === "fault") return { findings: [findingFrom(String(fields[0]), path)] };
      if (status !== "setup") return { bytes: fields[0] };
      const cause = String(fields[0])
        .replace(/^(Error in this config file: SCALAR|Use -npro).*\n?/gm, "")
        .replace(/\bSCALAR(\(\w+\))?/g, rc)
        .replaceAll("<source>", path)
        .trim();
      throw new UserError(cause, `Correct ${rc}, and stage it.`, { path: rc });
    }

    return {
      prepare: async () =>
        prepareWorker(context, perlWorker(context, await identity()), ["version", module]),
      skips,
      format: ({ files }) => eachFile(context, files, format, BYTES_PER_WORKER),
      version: () => moduleVersion(context, module),
    };
  },
};

/**
 * Perl::Tidy quotes source lines and underlines them between its remarks, which start with a line
 * number.
 */
function findingFrom(output: string, path: string): Finding {
  const lines = output
    .split("\n")
    .filter(
      (line) => !/Begin Error Output Stream|Perltidy version is|^\s*$|save a full \.LOG/.test(line),
    );
  const prefix = /^(?:<source>:)? *(\d+): */;
  const isUnderline = (line = ""): boolean => /^[\s-]*\^[\s^-]*$/.test(line);
  const remarks = lines.filter((line, i) => !isUnderline(line) && !isUnderline(lines[i + 1]));
  const [message = "Perl::Tidy reported an error", ...rest] = remarks.map((line) =>
    line.replace(prefix, "").replaceAll("<source>", path).trim(),
  );
  const line =
    /most recent un-matched \S+ is on line (\d+)/.exec(output) ??
    lines.map((text) => prefix.exec(text)).find(Boolean);
  return {
    severity: "error",
    message,
    line: Number(line?.[1]) || undefined,
    detail: rest.join("\n"),
  };
}
