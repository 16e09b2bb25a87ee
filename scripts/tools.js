// The programs that the tests use: how to tell that each works, and its Debian package, if any.
import { spawnSync } from "node:child_process";

const perl = (module) => ["perl", `-M${module}`, "-e1"];

export const TOOLS = {
  perltidy: { probe: ["perltidy", "--version"], debian: "perltidy" },
  perlcritic: { probe: perl("Perl::Critic"), debian: "libperl-critic-perl" },
  "Pod::Markdown": { probe: perl("Pod::Markdown"), debian: "libpod-markdown-perl" },
  perl: { probe: perl("Pod::Text"), debian: "perl" },
  ruff: { probe: ["ruff", "--version"] },
  black: { probe: ["black", "--version"], debian: "black" },
  flake8: { probe: ["flake8", "--version"], debian: "flake8" },
  isort: { probe: ["isort", "--version"], debian: "isort" },
  mypy: { probe: ["mypy", "--version"], debian: "mypy" },
  gofmt: { probe: ["gofmt"], debian: "golang-go" },
  goimports: { probe: ["goimports"], debian: "golang-golang-x-tools" },
  rubocop: { probe: ["rubocop", "--version"], debian: "rubocop" },
  bundle: { probe: ["bundle", "--version"], debian: "ruby-bundler" },
  sqlfluff: { probe: ["sqlfluff", "--version"], debian: "sqlfluff" },
  codespell: { probe: ["codespell", "--version"], debian: "codespell" },
  yamllint: { probe: ["yamllint", "--version"], debian: "yamllint" },
  pygit2: { probe: ["/usr/bin/python3", "-c", "import pygit2"], debian: "python3-pygit2" },
  cargo: { probe: ["cargo", "--version"], debian: "cargo" },
  clippy: { probe: ["cargo", "clippy", "--version"], debian: "rust-clippy" },
  terraform: { probe: ["terraform", "fmt", "-"] },
  tofu: { probe: ["tofu", "fmt", "-"] },
  taplo: { probe: ["taplo", "--version"] },
  stylua: { probe: ["stylua", "--version"] },
  buf: { probe: ["buf", "--version"] },
  "golangci-lint": { probe: ["golangci-lint", "--version"] },
  rustc: { probe: ["rustc", "--version"], debian: "rustc" },
  rustfmt: { probe: ["rustfmt", "--version"], debian: "rustfmt" },
  "clang-format": { probe: ["clang-format", "--version"], debian: "clang-format" },
  shfmt: { probe: ["shfmt", "--version"], debian: "shfmt" },
  shellcheck: { probe: ["shellcheck", "--version"], debian: "shellcheck" },
  python3: { probe: ["python3", "-c", "import venv"], debian: "python3" },
  "pre-commit": { probe: ["pre-commit", "--version"], debian: "pre-commit" },
  precious: { probe: ["precious", "--version"], debian: "precious" },
  tidyall: { probe: ["tidyall", "--version"], debian: "libcode-tidyall-perl" },
  composer: { probe: ["composer", "--version", "--no-interaction"], debian: "composer" },
  ruby: { probe: ["ruby", "--version"], debian: "ruby" },
  make: { probe: ["make", "--version"], debian: "make" },
  "git-lfs": { probe: ["git-lfs", "--version"], debian: "git-lfs" },
  "ssh-keygen": { probe: ["sh", "-c", "command -v ssh-keygen"], debian: "openssh-client" },
  ps: { probe: ["ps", "-p", String(process.pid)], debian: "procps" },
  setsid: { probe: ["setsid", "--version"], debian: "util-linux" },
  vim: { probe: ["vim", "--version"], debian: "vim" },
  nvim: { probe: ["nvim", "--version"], debian: "neovim" },
  emacs: { probe: ["emacs", "--version"], debian: "emacs-nox" },
  script: { probe: ["script", "--version"], debian: "bsdutils" },
};

export function isInstalled(name) {
  const [program, ...args] = TOOLS[name].probe;
  return (
    spawnSync(program, args, { stdio: "ignore", env: { ...process.env, CHECKPOINT_DISABLE: "1" } })
      .status === 0
  );
}

export const missingTools = () => Object.keys(TOOLS).filter((name) => !isInstalled(name));

export const debianPackages = (names) => names.flatMap((name) => TOOLS[name].debian ?? []);
