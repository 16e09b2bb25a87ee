import * as v from "valibot";
import { readJson } from "../../system/json.ts";
import type { Finding } from "../../tool/finding.ts";
import { endings, named, type Preset } from "./preset.ts";

const place = v.optional(v.number());
/** The keys for the place were renamed in version 3. */
const violation = v.object({
  code: v.string(),
  description: v.string(),
  warning: v.optional(v.boolean()),
  line_no: place,
  line_pos: place,
  start_line_no: place,
  start_line_pos: place,
});
const report = v.array(v.object({ filepath: v.string(), violations: v.array(violation) }));

export const sqlfluff: Preset = {
  name: "sqlfluff",
  summary: "fixes and lints SQL",
  kind: "fixer",
  files: { include: endings("sql") },
  install: "pip install sqlfluff",
  oldestVersion: "1.4",
  settings: {
    ...named(".sqlfluff"),
    "pyproject.toml": /^\[tool\.sqlfluff/m,
    "setup.cfg": /^\[sqlfluff/m,
    "tox.ini": /^\[sqlfluff/m,
  },
  fix: ["fix", "--force", "--nocolor"],
  isFixSilent: true,
  lint: ["lint", "--format=json", "--nocolor"],
  parse: parseSqlfluff,
  tree: true,
  brokenCodes: [2],
  isOnlySuggested: true,
  byHand: {
    start: "sqlfluff fix",
    needless: "-f|--force|--show-lint-violations",
    valued: "-d|--(dialect|config|templater)",
  },
};

function parseSqlfluff(stdout: string): Finding[] | undefined {
  return readJson(/^\[(\{.*)?\]$/m.exec(stdout)?.[0], report)?.flatMap(({ filepath, violations }) =>
    violations.map((each) => ({
      severity: each.warning ? "warning" : "error",
      path: filepath,
      line: each.start_line_no ?? each.line_no,
      column: each.start_line_pos ?? each.line_pos,
      message: each.description,
      rule: each.code,
      isSyntaxError: /^(PRS|LXR|TMP)$/.test(each.code),
    })),
  );
}
