import { commandTool } from "../../exec/commands/command-tool.ts";
import { type FileResult, eachFile } from "../../exec/each-file.ts";
import { NOT_UTF8 } from "../../exec/failures.ts";
import { UserError } from "../../system/errors.ts";
import { once } from "../../system/once.ts";
import { skipping, type SourceFile, type Tool } from "../../tool/tool.ts";
import {
  askPerl,
  isPod,
  moduleVersion,
  PERL_CODE,
  perlIdentity,
  perlWorker,
  startsPerl,
} from "./perl.ts";
import { perltidyFindings } from "./perltidy-messages.ts";
import { readProfile } from "./profile.ts";

const PLAIN = ".perltidyrc";
const SWEETENED = ".perltidyrc.sweetened";

/** Tidying this much takes about as long as loading Perl::Tidy. */
const BYTES_PER_WORKER = 8000;

const skips = skipping(isPod, "it is POD alone");

export const perltidy: Tool = {
  name: "perltidy",
  summary: "formats Perl code",
  kind: "formatter",
  defaults: PERL_CODE,
  settingsFiles: [PLAIN, SWEETENED],
  installCommand: (version) => `cpanm Perl::Tidy@${version}`,
  async open(given) {
    const { staged, scratch } = given;
    if (staged.has(PLAIN) && staged.has(SWEETENED)) {
      throw new UserError(
        `${PLAIN} and ${SWEETENED} are incompatible`,
        "Remove one with `git rm`.",
      );
    }
    const isSweetened = staged.has(SWEETENED);
    const module = isSweetened ? "Perl::Tidy::Sweetened" : "Perl::Tidy";
    const {
      path: rc,
      text: profile,
      args,
    } = await readProfile(given, isSweetened ? SWEETENED : PLAIN);
    const unstaged = args.find((arg) => /^--?pro(file)?(=|$)/.test(arg));
    if (unstaged)
      throw new UserError(
        `${unstaged} names no staged file`,
        "Give its path from the top of the repository, and stage it with `git add`.",
      );
    const context = { ...given, options: { ...given.options, args } };

    if (!startsPerl(context)) {
      // With -b, an option that prints something else, such as --dump-options, leaves the file alone.
      const overrides = [
        "--format=tidy",
        "-b",
        "-bext=/",
        "-nst",
        "-se",
        "-nq",
        "-f",
        "--outfile",
        "",
      ];
      const file = scratch.store(Buffer.from(profile)).file;
      const fix = [`-pro=${file}`, ...args, ...overrides];
      const spec = { program: ["perltidy"], fix, brokenCodes: [1], aliases: { [file]: rc } };
      return {
        ...commandTool({ ...given, options: { ...given.options, args: [] } }, spec),
        skips,
      };
    }

    // Sweetened has dependencies of its own.
    const identity = once(async () => (isSweetened ? undefined : perlIdentity(context, profile)));

    async function format({ path, content }: SourceFile): Promise<FileResult> {
      if (content.size === 0) return {};
      const name = `tidyhook-source${/(?<=[^/])\.\w+$/.exec(path)?.[0] ?? ""}`;
      const reuse = { identity: await identity(), dependsOn: [content.hash, name] };
      const request = [
        "perltidy",
        module,
        scratch.directory,
        profile,
        name,
        content.read(),
        ...args,
      ] as const;
      const [status, text] = await askPerl(context, request, path, reuse);
      if (status === "encoding") return { findings: [NOT_UTF8] };
      // Perl::Tidy names a profile that it was given as a string by the string's address.
      const said = (): string =>
        String(text)
          .replace(/^(Error in this config file: SCALAR|Use -npro).*\n?/gm, "")
          .replace(status === "setup" ? /SCALAR(\(0x\w+\))?/g : /SCALAR\(0x\w+\)/g, rc);
      if (status === "fault") return { findings: perltidyFindings(said(), path) };
      if (status !== "setup") return { bytes: text };
      throw new UserError(
        said().replaceAll("<source>", path).trim(),
        `Correct ${rc}, and stage it.`,
        { path: rc },
      );
    }

    return {
      preload: async () =>
        context.workers.prepare(
          { ...perlWorker(context, await identity()), load: ["version", module] },
          context.options.timeout,
        ),
      skips,
      formatter: { format: ({ files }) => eachFile(context, files, format, BYTES_PER_WORKER) },
      version: () => moduleVersion(context, module),
    };
  },
};
