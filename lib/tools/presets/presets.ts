import { biome } from "./biome.ts";
import { black } from "./black.ts";
import { buf } from "./buf.ts";
import { clangFormat } from "./clang-format.ts";
import { clippy } from "./clippy.ts";
import { codespell } from "./codespell.ts";
import { dprint } from "./dprint.ts";
import { eslint } from "./eslint.ts";
import { flake8 } from "./flake8.ts";
import { gofmt } from "./gofmt.ts";
import { goimports } from "./goimports.ts";
import { golangciLint } from "./golangci-lint.ts";
import { isort } from "./isort.ts";
import { markdownlint } from "./markdownlint.ts";
import { mypy } from "./mypy.ts";
import { oxfmt } from "./oxfmt.ts";
import { oxlint } from "./oxlint.ts";
import type { Preset } from "./preset.ts";
import { rubocop } from "./rubocop.ts";
import { ruffFormat } from "./ruff-format.ts";
import { ruff } from "./ruff.ts";
import { rustfmt } from "./rustfmt.ts";
import { shellcheck } from "./shellcheck.ts";
import { shfmt } from "./shfmt.ts";
import { sortPackageJson } from "./sort-package-json.ts";
import { sqlfluff } from "./sqlfluff.ts";
import { stylelint } from "./stylelint.ts";
import { stylua } from "./stylua.ts";
import { taplo } from "./taplo.ts";
import { terraform } from "./terraform.ts";
import { tsc } from "./tsc.ts";
import { yamllint } from "./yamllint.ts";

/** The presets that the first release did not have. */
export const LATER_PRESETS: readonly Preset[] = [
  terraform,
  goimports,
  taplo,
  stylua,
  buf,
  dprint,
  sortPackageJson,
  rubocop,
  markdownlint,
  sqlfluff,
  tsc,
  mypy,
  codespell,
  yamllint,
  golangciLint,
  clippy,
];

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
  ...LATER_PRESETS,
];
