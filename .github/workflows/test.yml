name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
        # The oldest that package.json allows, and the newest.
        node: ["20.19.0", latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      - name: Install the formatters from apt
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          node --print 'const tools = require("./scripts/tools.js"); tools.debianPackages(tools.missingTools()).join(" ")' |
            xargs sudo apt-get install --yes --no-install-recommends
          pipx install ruff
      - name: Install the formatters from Homebrew
        if: runner.os == 'macOS'
        run: brew install black clang-format flake8 git-lfs go isort mypy perltidy pre-commit ruff shellcheck shfmt
      - run: npm ci
      - run: npm run lint
      # Homebrew lacks some of the programs, so on macOS a missing one is a skip and not a failure.
      - run: CI=${{ runner.os == 'Linux' }} npm test
      - run: CI=${{ runner.os == 'Linux' }} npm run test:slow
