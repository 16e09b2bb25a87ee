/** What the Perl tools share: which files are Perl, and the way to the worker. */
import { shippedFile } from "../../system/build.ts";
import { UserError } from "../../system/errors.ts";
import { baseName } from "../../system/paths.ts";
import { environmentFor, missing } from "../launch.ts";
import type { Context } from "../tool.ts";
import { askWorker, type Question, type Reply } from "../workers/ask.ts";

export const PERL_CODE = {
  include: ["*.[pP][lLmM]", "*.[tT]", "*.[pP][sS][gG][iI]"],
  shebang: ["perl", "*.plenv*"],
};
export const PERL_AND_POD = { ...PERL_CODE, include: [...PERL_CODE.include, "*.[pP][oO][dD]"] };

export const isPod = (path: string): boolean => /\.pod$/i.test(path);

const DEBIAN_PACKAGES: Record<string, string> = {
  "Perl::Tidy": "perltidy",
  "Perl::Critic": "libperl-critic-perl",
  "Pod::Markdown": "libpod-markdown-perl",
};

/** Whether the `command` option, if there is one, starts perl and not the tool's own script. */
export function startsPerl({ options: { command = ["perl"] } }: Context): boolean {
  return command.some((word) => /^perl[\d.]*$/.test(baseName(word)));
}

export async function askPerl(
  context: Context,
  request: Question["request"],
  path?: string,
): Promise<Reply> {
  const perl = context.options.command ?? ["perl"];
  const env = { ...environmentFor(context), TIDYHOOK_HOOK: undefined };
  const hint = "Install perl: `apt install perl`, `brew install perl`, or see perl.org.";
  const options = { "install-hint": hint, ...context.options };
  const reply = await askWorker(
    { ...context, options },
    {
      program: perl[0] ?? "perl",
      path,
      worker: {
        process: { command: [...perl, shippedFile("perl-worker.pl")], cwd: context.repo.root, env },
      },
      request,
    },
  );
  if (reply.status !== "missing") return reply;
  const module = String(reply.fields[0]);
  const debian = DEBIAN_PACKAGES[module];
  const ways = `\`cpanm ${module}\`${debian ? ` or \`apt install ${debian}\`` : ""}`;
  throw missing(context, module, `Install it with ${ways}.`);
}

export async function moduleVersion(context: Context, module: string): Promise<string> {
  const reply = await askPerl(context, ["version", module]);
  if (reply.status !== "ok") throw unexpected(reply);
  return String(reply.fields[0]);
}

/** For a reply that says the worker's script died. */
export function unexpected({ fields }: Reply): UserError {
  return new UserError(`perl failed: ${String(fields[0]).trim()}`, "Check the Perl installation.");
}
