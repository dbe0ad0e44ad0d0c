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
    # With no cache, macOS builds everything once for the tests and once for each kind of Mac.
    timeout-minutes: 150
    steps:
      - uses: actions/checkout@v6
      - name: The tag is the version in Cargo.toml
        if: github.ref_type == 'tag'
        shell: bash
        run: grep --line-regexp --fixed-strings "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy,rustfmt --no-self-update
      - run: rustup default 1.95.0
      - uses: Swatinem/rust-cache@v2
      - if: runner.os == 'Windows'
        run: choco install ffmpeg sox.portable --no-progress
      # Homebrew's plain ffmpeg has no Vorbis or Theora encoder, and it puts the full one on no path.
      - if: runner.os == 'macOS'
        run: |
          brew install ffmpeg-full sox
          echo "$(brew --prefix ffmpeg-full)/bin" >> "$GITHUB_PATH"
      # On Linux, the tasks install their own system packages.
      - name: ffmpeg has the encoders that the tests use
        if: runner.os != 'Linux'
        shell: bash
        run: |
          encoders=$(ffmpeg -hide_banner -encoders)
          for name in libmp3lame libopus libtheora libvorbis; do
            grep --word-regexp "$name" <<< "$encoders" || { echo "::error::ffmpeg lacks $name"; exit 1; }
          done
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
      - run: gh release create "$GITHUB_REF_NAME" ./unpan-* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
