import { endings, inHiddenDirectories, named, type Preset } from "./preset.ts";

const FLAGS = ["--force-exclusion", "--format=emacs", "--display-cop-names", "--cache=false"];
const NAMES =
  "Gemfile Rakefile Guardfile Capfile Vagrantfile Podfile Brewfile Dangerfile *Fastfile Appraisals Thorfile Steepfile .irbrc .pryrc .simplecov";

export const rubocop: Preset = {
  name: "rubocop",
  summary: "fixes and lints Ruby",
  kind: "both",
  files: {
    include: [
      ...endings("rb rake gemspec ru jbuilder builder podspec thor rabl arb axlsx gemfile"),
      ...NAMES.split(" "),
    ],
    shebang: ["ruby", "rake"],
  },
  install: "gem install rubocop",
  oldestVersion: "1.39",
  settings: named(".rubocop.yml"),
  async variant({ staged, options }) {
    const texts = ["Gemfile", "Gemfile.lock"].map((name) =>
      staged.readSettings(options.cwd + name),
    );
    const isBundled = (await Promise.all(texts)).some((text) =>
      /^[^#\n]*\brubocop\b/m.test(text ?? ""),
    );
    return isBundled ? { program: ["bundle", "exec", "rubocop"] } : {};
  },
  fix: ["--autocorrect", ...FLAGS],
  layout: ["--fix-layout", ...FLAGS],
  lint: FLAGS,
  pattern:
    /^(?<path>.+?):(?<line>\d+):(?<column>\d+): \w: (?:(?<fixed>\[Corrected\] )|\[Correctable\] )?(?<rule>(?<syntax>Lint\/Syntax)|[\w/]+): (?<message>.*)$/gm,
  excluded: inHiddenDirectories,
  reportsOldPositions: true,
  tree: true,
  brokenCodes: [2],
  tidies: "Ruby",
  isOnlySuggested: true,
  byHand: {
    start: "(bundle exec )?rubocop",
    writes: "-a|--auto-?correct|--safe-auto-correct",
    needless: "--force-exclusion|--parallel|-P|--color",
    valued: "-c|--(config|except|fail-level)",
  },
};
