/** What the Perl tools share: which files are Perl, and how to call the worker. */
import { askWorker, type WorkerRequest } from "../../exec/ask-worker.ts";
import { environmentFor } from "../../exec/environment.ts";
import { missing } from "../../exec/failures.ts";
import { shippedFile } from "../../system/build.ts";
import { UserError } from "../../system/errors.ts";
import { digest } from "../../system/hash.ts";
import { baseName } from "../../system/paths.ts";
import { systemInstall } from "../../system/platform.ts";
import type { ToolContext } from "../../tool/tool.ts";
import type { SetupFailure } from "../../workers/protocol.ts";
import type { WorkerKind } from "../../workers/start.ts";

/** For each request, the replies of the script of that name. The script's own comment explains them. */
interface PerlReplies {
  identify: ["ok", ...facts: Buffer[]] | ["unknown"];
  perlcritic: ["ok", remarks: Buffer, ...violations: Buffer[]] | ["fault", message: Buffer];
  perltidy: ["ok", tidy: Buffer] | ["same"] | ["fault", messages: Buffer] | ["encoding"];
  "pod-check": ["ok", report: Buffer];
  "pod-render": ["ok", text: Buffer] | ["none"];
  "pod-scan": ["ok", kinds: Buffer] | ["none"] | ["invalid", line: Buffer, message: Buffer];
  version: ["ok", version: Buffer];
}

/** A script is Perl if its first line has "perl" anywhere, unless the line starts one of these programs. */
const OTHER_LANGUAGES = [
  "raku",
  "rakudo",
  "python",
  "ruby",
  "node",
  "php",
  "lua",
  "tclsh",
  "bash",
  "zsh",
];

export const PERL_CODE = {
  include: ["*.[pP][lLmM]", "*.[tT]", "*.[pP][sS][gG][iI]"],
  shebang: ["*perl*", "*.plenv*", "!*perl6*", ...OTHER_LANGUAGES.map((name) => `!${name}`)],
};
export const PERL_AND_POD = { ...PERL_CODE, include: [...PERL_CODE.include, "*.[pP][oO][dD]"] };

export const isPod = (path: string): boolean => /\.pod$/i.test(path);

const DEBIAN_PACKAGES: Record<string, string> = {
  "Perl::Tidy": "perltidy",
  "Perl::Critic": "libperl-critic-perl",
  "Pod::Markdown": "libpod-markdown-perl",
};

const isPerl = (word: string): boolean => /^perl[\d.]*$/.test(baseName(word));

/** Whether the `command` option, if there is one, ends in perl and its switches, and so runs the script that comes next. */
export function startsPerl({ options: { command = ["perl"] } }: ToolContext): boolean {
  const at = command.findLastIndex(isPerl);
  return (
    at >= 0 &&
    command.every((word, i) => i <= at || word.startsWith("-") || command[i - 1] === "-I")
  );
}

/** A program that formats its arguments would be given our own script, and might rewrite it. */
function assertRunsScripts(context: ToolContext): void {
  const { command = [] } = context.options;
  const namesTool = command.some((word) => /^p(erl|od)(tidy|critic|checker)$/.test(baseName(word)));
  if (startsPerl(context) || !(namesTool || command.some(isPerl))) return;
  throw new UserError(
    `its \`command\` must start perl with no script, and is: ${command.join(" ")}`,
    "Write a command such as `[carton, exec, perl]`. For a script of your own, define a tool with `fix` or `lint`.",
  );
}

/** `identity` is for a request that may be cached, and may go to a warm worker. */
export function perlWorker(context: ToolContext, identity?: string): WorkerKind {
  assertRunsScripts(context);
  const command = [...(context.options.command ?? ["perl"]), shippedFile("perl-worker.pl")];
  const env = { ...environmentFor(context), TIDYHOOK_HOOK: undefined };
  return { spec: { process: { command, cwd: context.repo.root, env } }, identity };
}

/**
 * Asks a fresh perl which modules it would load, as PATH, PERL5LIB and plenv can all change the answer.
 * `settings` are the settings that the modules may keep. Undefined if the identity cannot be known.
 */
export async function perlIdentity(
  context: ToolContext,
  ...settings: string[]
): Promise<string | undefined> {
  const { command, args, env } = context.options;
  if (command ?? args.length + Object.keys(env).length > 0) return undefined;
  const modules = ["Perl::Tidy", "Pod::Simple", "Unicode::GCString", "Getopt::Long", "Encode"];
  const [status, ...facts] = await askPerl(context, ["identify", ...modules]);
  return status === "ok" ? digest(context.repo.root, ...facts, ...settings) : undefined;
}

export async function askPerl<Action extends keyof PerlReplies>(
  context: ToolContext,
  request: WorkerRequest<Action>["request"],
  path?: string,
  reuse?: { identity: string | undefined; dependsOn: WorkerRequest["dependsOn"] },
): Promise<PerlReplies[Action] | SetupFailure> {
  const { options } = context;
  const installHint = (): string =>
    `Install it with \`${systemInstall("perl")}\`, or see perl.org.`;
  const reply = await askWorker<PerlReplies[Action] | ["missing", module: Buffer]>(
    { ...context, installHint },
    {
      program: options.command?.[0] ?? "perl",
      path,
      worker: perlWorker(context, reuse?.identity),
      request,
      dependsOn: reuse?.dependsOn,
    },
  );
  if (reply[0] !== "missing") return reply;
  const module = String(reply[1]);
  const debian = process.platform === "linux" && DEBIAN_PACKAGES[module];
  const ways = `\`cpanm ${module}\`${debian ? ` or \`apt install ${debian}\`` : ""}`;
  throw missing(context, module, `Install it with ${ways}.`);
}

export async function moduleVersion(context: ToolContext, module: string): Promise<string> {
  const [status, text] = await askPerl(context, ["version", module]);
  if (status === "setup") throw perlFailed(text);
  return String(text);
}

/** For a reply that says the worker's script died. */
export function perlFailed(message: Buffer): UserError {
  return new UserError(`perl failed: ${String(message).trim()}`, "Check the Perl installation.");
}
