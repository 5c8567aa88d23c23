name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    name: All checks, on Debian
    runs-on: ubuntu-latest
    # .ci/run needs Debian 12 and root.
    container: rust:1.95-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: scripts/apt.sh python3-venv
      - run: .ci/run

  readme:
    name: The README's two commands, on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo run -p sweep -- experiments/paper.yaml
      - run: cargo test --workspace
