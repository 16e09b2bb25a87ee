import { OWN_KINDS } from "../config/options.ts";
import type { Claim } from "../config/trust.ts";
import type { Tree } from "../git/tree.ts";
import { shellQuote } from "../system/text.ts";
import { scriptsNamedIn } from "./commands/named-files.ts";
import type { Member } from "./lineup.ts";

/** What the config supplies to these tools. A built-in tool that is only turned on claims nothing. */
export async function claimsOf(members: readonly Member[], staged: Tree): Promise<Claim[]> {
  const claims = await Promise.all(members.map((member) => claimOf(member, staged)));
  return claims.filter((claim) => claim !== undefined);
}

async function claimOf({ tool, options }: Member, staged: Tree): Promise<Claim | undefined> {
  const env = Object.entries(options.env)
    .map(([name, value]) => `${name}=${value}`)
    .sort();
  const parts = [...OWN_KINDS, "command" as const, "args" as const]
    .map((key): [string, string[]] => [key, options[key] ?? []])
    .concat([["env", env]])
    .filter(([, words]) => words.length > 0);
  if (parts.length === 0 && !tool.runsProjectCode) return undefined;

  const words = parts.flatMap(([, some]) => some);
  // node_modules/.bin is first on PATH, so a program that is committed there is a script too.
  const named = scriptsNamedIn([...words, `node_modules/.bin/${words[0] ?? ""}`], staged).sort();
  const scripts = named.map(async (path) => {
    const entry = await staged.follow(path).catch(() => staged.entries.get(path));
    return `script: ${shellQuote(path)} (blob ${entry?.oid ?? ""})`;
  });
  const lines = [
    ...(tool.runsProjectCode ? ["runs the code of the files that it checks"] : []),
    ...parts.map(([key, some]) => `${key}: ${some.map(shellQuote).join(" ")}`),
    ...(await Promise.all(scripts)),
    `hook: ${options.hook.toSorted().join(", ")}`,
  ];
  return { tool: tool.name, lines };
}
