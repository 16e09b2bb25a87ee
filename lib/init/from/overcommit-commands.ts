/** The hooks of overcommit that start a program and go by its verdict, with their default settings. */
import type { HookName } from "../../config/hook-names.ts";
import { splitWords } from "../../system/text.ts";
import type { Data } from "../project-files.ts";

export interface CommandHook {
  /** As a config would write them. */
  defaults: Data;
  takesFiles: boolean;
  takesOneFile?: boolean;
  /** It is a gem, which the config's `gemfile` has. */
  isGem?: boolean;
  /** grep, whose lines are the findings. */
  isSearch?: boolean;
  /** It rewrites its files. */
  isFixer?: boolean;
  /** The findings that overcommit takes for warnings, as a regular expression, or `true` for all. */
  warnings?: string | true;
}

type Traits = Omit<CommandHook, "defaults" | "takesFiles">;

const gem = { isGem: true };
const oneByOne = { takesOneFile: true };
const search = { isSearch: true };
const likeRubocop = { isGem: true, warnings: "^W: " };
const likeHamlLint = { isGem: true, warnings: String.raw`^\[W\] ` };

/** `command` and `flags` are apart, as a config can replace either. A glob with no slash holds at any depth. */
function onFiles(command: string, flags: string, globs: string, traits: Traits = {}): CommandHook {
  const include = splitWords(globs).map((glob) => (glob.includes("/") ? glob : `**/${glob}`));
  const defaults = { command: splitWords(command), flags: splitWords(flags), include };
  return { defaults, takesFiles: true, ...traits };
}

/** It is given no files. With `globs`, which start at the top, it runs only if such a file has changed. */
function once(command: string, flags = "", globs = "", traits: Traits = {}): CommandHook {
  const files = globs ? { include: splitWords(globs), requires_files: true } : {};
  const defaults = { command: splitWords(command), flags: splitWords(flags), ...files };
  return { defaults, takesFiles: false, ...traits };
}

const excluding = (hook: CommandHook, ...exclude: string[]): CommandHook => ({
  ...hook,
  defaults: { ...hook.defaults, exclude },
});

const RUBY = "*.gemspec *.rake *.rb Gemfile Rakefile";
const COP_FLAGS = "--format=emacs --force-exclusion --display-cop-names";
const BUNDLE = "Gemfile Gemfile.lock *.gemspec";

/** Flags that only choose a format for overcommit to read are dropped, unless it is `path:line: message`. */
const BEFORE_COMMIT = {
  BerksfileCheck: once("berks", "list --quiet", "Berksfile Berksfile.lock", gem),
  BundleAudit: once("bundle-audit", "", "", { ...gem, warnings: true }),
  BundleCheck: once("bundle", "check", BUNDLE),
  BundleOutdated: once("bundle", "outdated --strict --parseable", "", { warnings: true }),
  CodeSpellCheck: onFiles("alfonsox", "", "*.rb *.erb", gem),
  CoffeeLint: onFiles("coffeelint", "", "*.coffee"),
  CookStyle: onFiles("cookstyle", COP_FLAGS, "*.rb *.erb", likeRubocop),
  Credo: onFiles("mix", "credo --all --strict --format flycheck", "*.ex *.exs"),
  CssLint: onFiles("csslint", "--quiet --format=compact", "*.css"),
  DartAnalyzer: onFiles("dartanalyzer", "", "*.dart"),
  ErbLint: onFiles("erblint", "", "*.html.erb", gem),
  EsLint: onFiles("eslint", "", "*.js"),
  Fasterer: onFiles("fasterer", "", "*.rb", { ...gem, warnings: true }),
  GoFmt: onFiles("gofmt -w", "", "*.go", { isFixer: true }),
  GolangciLint: once("golangci-lint run", "", "**/*.go"),
  GoLint: onFiles("golint", "-set_exit_status", "*.go"),
  Hadolint: onFiles("hadolint", "", "Dockerfile*"),
  HamlLint: onFiles("haml-lint", "--no-summary", "*.haml", likeHamlLint),
  HardTabs: excluding(onFiles("grep", "-IHn '\t'", "", search), "**/Makefile", "**/*.go"),
  Hlint: onFiles("hlint", "", "*.hs"),
  HtmlHint: onFiles("htmlhint", "", "*.html"),
  Jscs: onFiles("jscs", "--reporter=inline", "*.js"),
  JsHint: onFiles("jshint", "--verbose", "*.js"),
  JsLint: onFiles("jslint", "--terse", "*.js"),
  KtLint: onFiles("ktlint", "", "*.kt"),
  LicenseFinder: once(
    "license_finder",
    "",
    "Gemfile requirements.txt package.json pom.xml build.gradle bower.json Podfile rebar.config",
    gem,
  ),
  LocalPathsInGemfile: onFiles("grep", "-IHnE '^[^#]*(\\bpath:|:path[ \t]*=>)'", "Gemfile", {
    ...search,
    warnings: true,
  }),
  Mdl: onFiles("mdl", "", "*.md", gem),
  MixFormat: onFiles("mix", "format --check-formatted", "*.ex *.heex *.exs"),
  OxFmt: onFiles("oxfmt", "--check", ""),
  OxLint: onFiles("oxlint", "--format=unix", ""),
  Pep257: onFiles("pep257", "", "*.py"),
  Pep8: onFiles("pep8", "", "*.py", { warnings: String.raw`^W\d` }),
  PhpCs: onFiles("vendor/bin/phpcs", "--standard=PSR2", "*.php"),
  PhpLint: onFiles("php", "-l", "*.php", oneByOne),
  PhpStan: onFiles("phpstan", "analyze", "*.php"),
  PuppetLint: onFiles("puppet-lint", "--error-level=all", "*.pp", gem),
  Pycodestyle: onFiles("pycodestyle", "", "*.py", { warnings: String.raw`^W\d` }),
  Pydocstyle: onFiles("pydocstyle", "", "*.py"),
  Pylint: onFiles("pylint", "--reports=n --persistent=n", "*.py", { warnings: "^[CRWI]\\d*:" }),
  PythonFlake8: onFiles("flake8", "", "*.py", { warnings: String.raw`^(?![EF])[A-Z]+\d` }),
  RailsBestPractices: onFiles("rails_best_practices", "--without-color", "", gem),
  RakeTarget: once("rake", "", "", gem),
  Reek: onFiles("reek", "--single-line --no-color --force-exclusion", RUBY, gem),
  RSpec: once("rspec", "", "", gem),
  RstLint: onFiles("rst-lint", "", "*.rst"),
  RuboCop: onFiles("rubocop", COP_FLAGS, `${RUBY} *.ru`, likeRubocop),
  RubySyntax: onFiles("ruby -c", "", "*.gemspec *.rb", oneByOne),
  ScssLint: onFiles("scss-lint", "", "*.scss", likeHamlLint),
  SemiStandard: onFiles("semistandard", "--verbose", "*.js"),
  ShellCheck: onFiles("shellcheck", "--format=gcc", "*.sh", { warnings: "^note: " }),
  SlimLint: onFiles("slim-lint", "", "*.slim", likeHamlLint),
  Sorbet: onFiles("srb tc", "", "*.rb", gem),
  Sqlint: onFiles("sqlint", "", "*.sql", gem),
  Standard: onFiles("standard", "--verbose", "*.js"),
  Stylelint: onFiles("stylelint", "", "*.scss *.css *.less"),
  SwiftLint: onFiles("swiftlint", "lint --strict", "*.swift"),
  TerraformFormat: onFiles("terraform", "fmt -check=true -diff=false", "*.tf", oneByOne),
  TrailingWhitespace: onFiles("grep", "-IHn '[ \t]$'", "", search),
  TsLint: onFiles("tslint", "", "*.ts"),
  Vint: onFiles("vint", "", "*.vim *.vimrc"),
  XmlLint: onFiles("xmllint", "--noout", "*.xml *.svg"),
  YamlLint: onFiles("yamllint", "", "*.yaml *.yml"),
  YarnCheck: once(
    "yarn",
    "check --silent --no-progress --non-interactive",
    "package.json yarn.lock",
  ),
};

const BEFORE_PUSH = {
  Brakeman: once("brakeman", "--exit-on-warn --quiet --summary", "", gem),
  CargoTest: once("cargo", "test"),
  FlutterTest: once("flutter", "test"),
  GolangciLint: once("golangci-lint run"),
  GoTest: once("go test ./..."),
  MixTest: once("mix", "test"),
  PhpUnit: once("vendor/bin/phpunit", "--bootstrap vendor/autoload.php tests"),
  Pronto: once("pronto", "run --exit-code", "", gem),
  PubTest: once("pub", "run test"),
  Pytest: once("pytest"),
  PythonNose: once("nosetests"),
  RakeTarget: BEFORE_COMMIT.RakeTarget,
  RSpec: BEFORE_COMMIT.RSpec,
};

const INSTALLS = {
  BowerInstall: once("bower", "install", "bower.json"),
  BundleInstall: once("bundle", "install", BUNDLE),
  ComposerInstall: once("composer", "install", "composer.json"),
  NpmInstall: once("npm", "install", "package.json npm-shrinkwrap.json"),
  YarnInstall: once("yarn", "install", "package.json yarn.lock"),
};

export const COMMAND_HOOKS: Partial<Record<HookName, Readonly<Record<string, CommandHook>>>> = {
  "pre-commit": BEFORE_COMMIT,
  "pre-push": BEFORE_PUSH,
  "post-checkout": INSTALLS,
  "post-commit": INSTALLS,
  "post-merge": INSTALLS,
  "post-rewrite": INSTALLS,
};
