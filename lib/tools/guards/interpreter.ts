import { option, pattern } from "../../config/values.ts";
import { isMatch } from "../../system/patterns.ts";
import type { Tool } from "../../tool/tool.ts";
import { PERL_CODE } from "../perl/perl.ts";
import { byLines, ownOptions } from "./guard.ts";

const options = { pattern: option(pattern, "A regular expression for the first line.") };

export const interpreter: Tool = {
  name: "interpreter",
  summary: "requires scripts to start with a certain shebang",
  options,
  defaults: { include: "*.pl", shebang: PERL_CODE.shebang },
  open(context) {
    const { pattern = "" } = ownOptions(options, context);
    return {
      linter: byLines(context, async (_, { shebang }) => {
        if (shebang && (await isMatch(pattern, shebang, context.options.timeout))) return [];
        const wanted = pattern && `; it must match ${pattern}`;
        const message = shebang
          ? `the shebang is ${shebang}${wanted}`
          : `there is no shebang${wanted}`;
        return [{ severity: "error", line: 1, message }];
      }),
    };
  },
};
