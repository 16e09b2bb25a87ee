import { biome } from "./biome.ts";
import { black } from "./black.ts";
import { clangFormat } from "./clang-format.ts";
import { eslint } from "./eslint.ts";
import { flake8 } from "./flake8.ts";
import { gofmt } from "./gofmt.ts";
import { isort } from "./isort.ts";
import { oxfmt } from "./oxfmt.ts";
import { oxlint } from "./oxlint.ts";
import type { Preset } from "./preset.ts";
import { ruffFormat } from "./ruff-format.ts";
import { ruff } from "./ruff.ts";
import { rustfmt } from "./rustfmt.ts";
import { shellcheck } from "./shellcheck.ts";
import { shfmt } from "./shfmt.ts";
import { stylelint } from "./stylelint.ts";

export const PRESETS: readonly Preset[] = [
  eslint,
  biome,
  oxfmt,
  oxlint,
  stylelint,
  ruff,
  ruffFormat,
  isort,
  black,
  flake8,
  gofmt,
  rustfmt,
  clangFormat,
  shfmt,
  shellcheck,
];
