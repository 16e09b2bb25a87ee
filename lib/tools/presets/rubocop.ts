import * as v from "valibot";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";
import { endings, named, type Preset } from "./preset.ts";

const FLAGS = ["--force-exclusion", "--format=json", "--cache=false"];
const NAMES =
  "Gemfile Rakefile Guardfile Capfile Vagrantfile Podfile Brewfile Dangerfile *Fastfile Appraisals Thorfile Steepfile .irbrc .pryrc .simplecov";

const offense = v.object({
  severity: v.string(),
  message: v.string(),
  cop_name: v.string(),
  corrected: v.nullish(v.boolean()),
  location: v.object({ line: v.number(), column: v.number() }),
});
const report = v.object({
  files: v.array(v.object({ path: v.string(), offenses: v.array(offense) })),
});

export const rubocop: Preset = {
  name: "rubocop",
  summary: "fixes and lints Ruby",
  kind: "both",
  files: {
    include: [
      ...endings("rb rake gemspec ru jbuilder builder podspec thor rabl arb axlsx gemfile"),
      ...NAMES.split(" "),
    ],
    shebang: ["ruby", "rake"],
  },
  install: "gem install rubocop",
  oldestVersion: "1.39",
  settings: named(".rubocop.yml"),
  async variant({ staged, options }) {
    const texts = ["Gemfile", "Gemfile.lock"].map((name) =>
      staged.readSettings(options.cwd + name),
    );
    const isBundled = (await Promise.all(texts)).some((text) =>
      /^[^#\n]*\brubocop\b/m.test(text ?? ""),
    );
    return isBundled ? { program: ["bundle", "exec", "rubocop"] } : {};
  },
  fix: ["--autocorrect", ...FLAGS],
  layout: ["--fix-layout", ...FLAGS],
  lint: FLAGS,
  parse: parseRubocop,
  reportsOldPositions: true,
  tree: true,
  brokenCodes: [2],
  tidies: "Ruby",
  isOnlySuggested: true,
  byHand: {
    start: "(bundle exec )?rubocop",
    writes: "-a|--auto-?correct|--safe-auto-correct",
    needless: "--force-exclusion|--parallel|-P|--color",
    valued: "-c|--(config|except|fail-level)",
  },
};

function parseRubocop(stdout: string): Finding[] | undefined {
  return readJson(/^\{"metadata".*/m.exec(stdout)?.[0], report)?.files.flatMap(
    ({ path, offenses }) =>
      offenses
        .filter(({ corrected }) => !corrected)
        .map(({ severity, message, cop_name: rule, location: { line, column } }) => ({
          severity: severity === "info" ? "warning" : "error",
          path,
          line,
          column,
          message,
          rule,
          isSyntaxError: rule === "Lint/Syntax",
        })),
  );
}
