import { perltidy } from "./perl/perltidy.ts";
import { prettier } from "./prettier/index.ts";
import type { Tool } from "./tool.ts";

/** Tools that no config lists run in this order. */
export const BUILT_IN_TOOLS: readonly Tool[] = [prettier, perltidy];
