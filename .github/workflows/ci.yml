name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  CARGO_INCREMENTAL: 0

jobs:
  test-and-package:
    strategy:
      fail-fast: false
      matrix:
        # An older Ubuntu, because a build needs a glibc at least as new as the one that it was made with.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy,rustfmt
      - run: rustup default 1.95.0
      - uses: Swatinem/rust-cache@v2
      - if: runner.os == 'Windows'
        run: choco install ffmpeg sox.portable --no-progress
      - if: runner.os == 'macOS'
        run: brew install ffmpeg sox
      - if: runner.os == 'Linux'
        run: cargo xtask lint
      - run: cargo xtask test
      - run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: unpan-${{ runner.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error
