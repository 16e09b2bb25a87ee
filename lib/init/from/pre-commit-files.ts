/** Which files a hook of the pre-commit framework takes, in the options of a tool. */
import type { WrittenOptions } from "../../config/options.ts";
import { asStrings, type Data } from "../project-files.ts";
import type { Task } from "../task.ts";
import { fromPythonRegex } from "./python-syntax.ts";

/** For each of the framework's types: endings (`*.`), whole names, and interpreters (`#!`). */
export const FILE_TYPES: Readonly<Record<string, string>> = {
  bash: "*.bash *.bats .bash_aliases .bash_profile .bashrc PKGBUILD .envrc direnvrc #!bash #!bats",
  c: "*.c *.h",
  "c#": "*.cs *.csx",
  "c++":
    "*.cc *.cpp *.cxx *.h *.hh *.hpp *.hxx *.inl *.ino *.mm *.c++ *.c++m *.ccm *.cppm *.cxxm *.ipp *.ixx *.tpp",
  css: "*.css",
  csv: "*.csv",
  cuda: "*.cu *.cuh",
  cython: "*.pxd *.pxi *.pyx",
  dart: "*.dart",
  go: "*.go",
  graphql: "*.graphql",
  html: "*.htm *.html *.xhtml",
  java: "*.java",
  javascript: "*.cjs *.js *.mjs #!node #!nodejs",
  json: "*.json *.geojson *.jsonld *.ejson *.ipynb *.piskel *.xctestplan .babelrc .bowerrc .csslintrc .jshintrc .mention-bot Pipfile.lock",
  jsx: "*.jsx",
  jupyter: "*.ipynb",
  kotlin: "*.kt *.kts",
  less: "*.less",
  lua: "*.lua",
  markdown: "*.md *.markdown",
  nix: "*.nix",
  "objective-c": "*.m",
  perl: "*.pl *.pm #!perl",
  php: "*.php *.php4 *.php5 *.phtml #!php",
  proto: "*.proto",
  pyi: "*.pyi",
  python: "*.py *.gyp *.gypi *.tac *.wsgi *.pyt *.pyw .pdbrc wscript #!python",
  rst: "*.rst",
  ruby: "*.rb *.gemspec *.rake *.jbuilder Gemfile Rakefile Brewfile Fastfile Vagrantfile config.ru #!ruby",
  rust: "*.rs",
  sass: "*.sass",
  scala: "*.scala *.sbt *.sc",
  scss: "*.scss",
  shell:
    "*.sh *.bash *.bats *.csh *.zsh .bash_aliases .bash_profile .bashrc .cshrc .zlogin .zlogout .zprofile .zshenv .zshrc .envrc PKGBUILD direnvrc #!sh #!ash #!bash #!bats #!cbsd #!csh #!dash #!ksh #!tcsh #!zsh",
  csh: "*.csh .cshrc #!csh",
  tcsh: "#!tcsh",
  sql: "*.sql",
  svelte: "*.svelte",
  svg: "*.svg",
  swift: "*.swift",
  terraform: "*.tf *.tfvars",
  toml: "*.toml Pipfile poetry.lock Cargo.lock uv.lock",
  ts: "*.ts",
  tsx: "*.tsx",
  vue: "*.vue",
  yaml: "*.yaml *.yml *.eyaml *.yamlld .clang-format .clang-tidy .yamllint .ansible-lint .salt-lint",
  zsh: "*.zsh .zlogin .zlogout .zprofile .zshenv .zshrc #!zsh",
};

/** Every file that a tool is given has these types, and none has those. */
const ALWAYS = ["file", "text"];
const NEVER = ["binary", "symlink", "directory", "socket"];

export type HookFiles = Pick<Task, "include" | "exclude"> & { options: WrittenOptions };

/** `config` has the patterns that hold for all hooks. A string is the reason why no tool can choose so. */
export function filesOfHook(hook: Data, config: Data): HookFiles | string {
  const options: Record<string, string[]> = {};
  for (const [key, option, neutral] of [
    ["files", "include-regex", ""],
    ["exclude", "exclude-regex", "^$"],
  ] as const)
    for (const python of [config[key] ?? neutral, hook[key] ?? neutral]) {
      if (python === neutral) continue;
      const regex = typeof python === "string" ? fromPythonRegex(python) : undefined;
      if (regex === undefined) return `its \`${key}\` is no regular expression that JavaScript has`;
      (options[option] ??= []).push(regex || "^");
    }

  const either = asStrings(hook.types_or);
  const groups = [...asStrings(hook.types).map((type) => [type]), either].filter(
    (types) => types.length > 0 && !types.some((type) => ALWAYS.includes(type)),
  );
  const refused = asStrings(hook.exclude_types).filter((type) => !NEVER.includes(type));
  const unknown = [...groups.flat(), ...refused].find((type) => !Object.hasOwn(FILE_TYPES, type));
  if (unknown) return `tidyhook does not know files by the type "${unknown}"`;

  const unwanted = signsOf(refused);
  const [first, ...others] = groups.map(signsOf);
  if (!first)
    return unwanted.some(isInterpreter)
      ? "tidyhook cannot exclude files by their shebang"
      : { exclude: unwanted, options };
  const signs = first.filter(
    (sign) => others.every((other) => other.includes(sign)) && !unwanted.includes(sign),
  );
  const include = signs.filter((sign) => !isInterpreter(sign));
  if (include.length === 0) return "no file name has all of its `types`";
  const shebang = signs.filter(isInterpreter).map((sign) => sign.slice(2));
  return { include, options: { ...(shebang.length > 0 && { shebang }), ...options } };
}

const isInterpreter = (sign: string): boolean => sign.startsWith("#!");

const signsOf = (types: readonly string[]): string[] => [
  ...new Set(types.flatMap((type) => FILE_TYPES[type]?.split(" ") ?? [])),
];
