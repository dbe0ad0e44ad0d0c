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
  # What hosts show as the vendor's address.
  UNPAN_URL: ${{ github.server_url }}/${{ github.repository }}

jobs:
  test-and-package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # In Debian 12, because a build needs a glibc at least as new as the one that it was made with.
          - { os: ubuntu-latest, container: "rust:1.95.0-bookworm" }
          - { os: windows-latest }
          - { os: macos-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 75
    steps:
      - uses: actions/checkout@v6
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v6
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
      - uses: actions/upload-artifact@v6
        with:
          name: unpan-${{ runner.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: test-and-package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      # The pattern matches nothing, and so stops the release, if the tag is not the version in Cargo.toml.
      - run: gh release create "$GITHUB_REF_NAME" ./unpan-"${GITHUB_REF_NAME#v}"-* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
