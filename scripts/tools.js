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
  return spawnSync(program, args, { stdio: "ignore" }).status === 0;
}

export const missingTools = () => Object.keys(TOOLS).filter((name) => !isInstalled(name));

export const debianPackages = (names) => names.flatMap((name) => TOOLS[name].debian ?? []);
