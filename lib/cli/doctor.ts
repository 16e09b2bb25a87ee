import { diagnose } from "../doctor/diagnose.ts";
import { quotedLines, table, wrap } from "../report/layout.ts";
import { EXIT } from "../report/report.ts";
import { isQuiet, printable } from "../report/screen.ts";
import { announce, headline } from "../report/text.ts";
import { plural } from "../system/text.ts";
import { enterRepository } from "./enter-repository.ts";
import { stdout } from "./screens.ts";

export async function doctor(): Promise<number> {
  const checks = await diagnose(await enterRepository("doctor", { cache: false }));
  const problems = checks.filter(({ fix }) => fix);
  const { green, red, yellow } = stdout.colors;
  const rows = checks
    .filter(({ fix, isWarning }) => !isQuiet() || (fix ?? isWarning))
    .map(({ subject, text, fix, isWarning }) => {
      const [first = "", ...more] = quotedLines(text);
      const steps = quotedLines(fix).flatMap((line) => wrap("", line, "", stdout.width - 4));
      return {
        cells: [fix ? red("FAIL") : isWarning ? yellow("warn") : green("ok"), printable(subject)],
        text: first,
        detail: [...more, ...steps],
      };
    });
  if (problems.length > 0)
    stdout.print(headline(stdout, plural(problems.length, "problem"), "red"));
  else announce(stdout, "all is well");
  stdout.print(table(rows, stdout.width));
  return problems.length > 0 ? EXIT.setUp : EXIT.fine;
}
