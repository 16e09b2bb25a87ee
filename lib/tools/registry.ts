import { PRESETS } from "./commands/presets.ts";
import { perlcritic } from "./perl/perlcritic.ts";
import { perltidy } from "./perl/perltidy.ts";
import { podtidy } from "./perl/podtidy.ts";
import { prettier } from "./prettier/index.ts";
import { readme } from "./readme/index.ts";
import type { Tool } from "./tool.ts";

/** Tools that no config lists run in this order. */
export const BUILT_IN_TOOLS: readonly Tool[] = [
  prettier,
  perltidy,
  podtidy,
  readme,
  perlcritic,
  ...PRESETS,
];
