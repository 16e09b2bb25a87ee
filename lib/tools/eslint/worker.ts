/** The process that runs a project's ESLint, in the directory where its command would run. */
import { createRequire } from "node:module";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { messageOf } from "../../system/errors.ts";
import { once } from "../../system/once.ts";
import type { AsText, SetupFailure } from "../../workers/protocol.ts";
import { serve } from "../../workers/serve.ts";

/** The reply to "fix", "layout" and "lint". The results are ESLint's JSON. */
export type EslintReply = ["ok", results: Buffer] | ["ok", results: Buffer, fixed: Buffer];

interface LintResult {
  output?: string;
  messages: { ruleId: string | null }[];
}

interface RuleMeta {
  docs?: { url?: unknown };
}

/** What ESLint 8, 9 and 10 have in common. */
interface EslintApi {
  lintText(
    text: string,
    options: { filePath: string; warnIgnored: boolean },
  ): Promise<LintResult[]>;
  getRulesMetaForResults(results: LintResult[]): Record<string, RuleMeta | undefined>;
  calculateConfigForFile(file: string): Promise<unknown>;
}

type LinterClass = new (options: {
  cwd: string;
  fix: () => boolean;
  fixTypes?: string[];
}) => EslintApi;

interface Library {
  ESLint: LinterClass;
  /** From 8.57. Picks the kind of config as the command does. */
  loadESLint?(options: { cwd: string }): Promise<LinterClass>;
}

const START = process.env.PWD ?? process.cwd();

let isFixing = false;

/** ESLint and TypeScript read nothing of a project while they load, so they need not wait for the snapshot. */
function importLibraries(directory: string, file: string): void {
  const require = createRequire(`${directory}/`);
  for (const name of /\.[cm]?tsx?$/.test(file) ? ["eslint", "typescript"] : ["eslint"])
    require(name);
}

async function newLinter(fixTypes?: string[]): Promise<EslintApi> {
  // The refresh may have replaced the directory since this process started in it.
  process.chdir(START);
  const cwd = process.cwd();
  const library = createRequire(`${cwd}/`)("eslint") as Library;
  const ESLint = (await library.loadESLint?.({ cwd })) ?? library.ESLint;
  return new ESLint({ cwd, fix: () => isFixing, ...(fixTypes && { fixTypes }) });
}

const linter = once(() => newLinter());
const layoutFixer = once(() => newLinter(["layout"]));

function ruleUrls(eslint: EslintApi, results: LintResult[]): (rule: string | null) => unknown {
  try {
    const rules = eslint.getRulesMetaForResults(results);
    return (rule) => rules[rule ?? ""]?.docs?.url;
  } catch {
    // Some versions throw on a directive that names an unknown rule.
    return () => undefined;
  }
}

serve(
  async ([action, file = "", text = ""]): Promise<AsText<EslintReply | SetupFailure | ["ok"]>> => {
    try {
      if (action === "import") {
        importLibraries(text, file);
        return ["ok"];
      }
      const eslint = await (action === "layout" ? layoutFixer : linter)();
      const filePath = path.resolve(file);
      if (action === "load") {
        await eslint.calculateConfigForFile(filePath);
        return ["ok"];
      }
      isFixing = action !== "lint";
      const results = await eslint.lintText(text, { filePath, warnIgnored: false });
      const urlOf = ruleUrls(eslint, results);
      const json = JSON.stringify(
        results.map(({ messages }) => ({
          filePath,
          messages: messages.map((message) => ({ ...message, url: urlOf(message.ruleId) })),
        })),
      );
      const output = results[0]?.output;
      return output === undefined ? ["ok", json] : ["ok", json, output];
    } catch (error) {
      return ["setup", stripVTControlCharacters(messageOf(error))];
    }
  },
);
