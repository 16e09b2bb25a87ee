import { CACHE_FLAGS, type KnownProgram } from "../known-program.ts";

export const prettierProgram: KnownProgram = {
  name: "prettier",
  tidies: "JavaScript or TypeScript",
  preCommitHooks: { prettier: { entry: "prettier --write --ignore-unknown" } },
  byHand: {
    writes: "--write|-w",
    needless: `${CACHE_FLAGS}|-u|--ignore-unknown|--no-error-on-unmatched-pattern|-l|--list-different|--log-?level=.*`,
    passed: "--(no-semi|single-quote|use-tabs)",
    valued:
      "--(config|ignore-path|plugin|parser|print-width|tab-width|trailing-comma|prose-wrap|end-of-line|cache-location|cache-strategy|log-?level)",
    value: "[^-].*",
  },
};
