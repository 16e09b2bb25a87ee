import { OWN_KINDS } from "../config/options.ts";
import type { TrustedCommand } from "../config/trust.ts";
import { scriptsNamedIn } from "../exec/commands/named-files.ts";
import type { Tree } from "../git/tree.ts";
import { present } from "../system/invariant.ts";
import { shellQuote } from "../system/text.ts";
import type { ConfiguredTool } from "./resolve-tools.ts";

/** What the config makes these tools run. A built-in tool that is only turned on needs no approval. */
export async function commandsToTrust(
  tools: readonly ConfiguredTool[],
  staged: Tree,
): Promise<TrustedCommand[]> {
  const commands = await Promise.all(tools.map((configured) => commandOf(configured, staged)));
  return commands.filter((command) => command !== undefined);
}

async function commandOf(
  { tool, options }: ConfiguredTool,
  staged: Tree,
): Promise<TrustedCommand | undefined> {
  const env = Object.entries(options.env)
    .map(([name, value]) => `${name}=${value}`)
    .sort();
  const parts = [...OWN_KINDS, "command" as const, "args" as const]
    .map((key): [string, string[]] => [key, options[key] ?? []])
    .concat([["env", env]])
    .filter(([, words]) => words.length > 0);
  // Only options that are set have a line, so that approvals from before an option stay valid.
  const place = [
    ...(options.cwd ? [`cwd: ${shellQuote(options.cwd)}`] : []),
    ...(options["in-place"] ? ["in-place: true"] : []),
  ];
  if (parts.length + place.length === 0 && !tool.runsProjectCode) return undefined;

  const words = parts.flatMap(([, some]) => some);
  // These two directories are first on PATH, so a program that is committed there is a script too.
  const named = [
    ...new Set(
      ["", options.cwd].flatMap((cwd) =>
        scriptsNamedIn(
          [...words, `node_modules/.bin/${words[0] ?? ""}`, `.venv/bin/${words[0] ?? ""}`],
          staged,
          cwd,
        ),
      ),
    ),
  ].sort();
  const scripts = named.map(async (path) => {
    const entry = await staged.follow(path).catch(() => staged.entries.get(path));
    return `script: ${shellQuote(path)} (blob ${present(entry, path).oid})`;
  });
  const lines = [
    ...(tool.runsProjectCode ? ["runs the code of the files that it checks"] : []),
    ...parts.map(([key, some]) => `${key}: ${some.map(shellQuote).join(" ")}`),
    ...(await Promise.all(scripts)),
    ...place,
    `hook: ${options.hook.toSorted().join(", ")}`,
  ];
  return { tool: tool.name, lines };
}
