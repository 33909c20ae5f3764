# Tests every change on three systems. A tag such as v1.2.3 also publishes a release.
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
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - name: Keep the line ends of the fixtures
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - name: Lints, Rust tests and browser tests
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends busybox ffmpeg
          ./run-tests
      - name: Rust tests
        if: runner.os != 'Linux'
        run: cargo test --locked --no-fail-fast

  licences:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: EmbarkStudios/cargo-deny-action@v2
        with:
          rust-version: ${{ env.RUSTUP_TOOLCHAIN }}
          command: check licenses sources

  build:
    if: github.ref_type == 'tag'
    strategy:
      matrix:
        # Debian 12 has an older C library than the runners, which matters where it is not static.
        include:
          - { target: x86_64-unknown-linux-gnu, os: ubuntu-24.04, image: "rust:1.95-bookworm" }
          - { target: aarch64-unknown-linux-gnu, os: ubuntu-24.04-arm, image: "rust:1.95-bookworm" }
          - { target: armv7-unknown-linux-gnueabihf, os: ubuntu-24.04, image: "rust:1.95-bookworm" }
          - { target: x86_64-apple-darwin, os: macos-15 }
          - { target: aarch64-apple-darwin, os: macos-15 }
          - { target: x86_64-pc-windows-msvc, os: windows-2025 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.image }}
    timeout-minutes: 60
    env:
      TARGET: ${{ matrix.target }}
      CARGO_TARGET_ARMV7_UNKNOWN_LINUX_GNUEABIHF_LINKER: arm-linux-gnueabihf-gcc
    steps:
      - name: Keep the line ends of the embedded files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - if: startsWith(matrix.target, 'armv7')
        run: apt-get update && apt-get install -y gcc-arm-linux-gnueabihf
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET" --no-self-update
      - run: cargo install --locked --path . --target "$TARGET" --root built
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: built/bin/
          if-no-files-found: error

  publish:
    needs: [test, licences, build]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
      packages: write
    env:
      POCKETBOORU_RELEASES: ${{ github.server_url }}/${{ github.repository }}/releases/latest/download
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: actions/download-artifact@v5
        with:
          path: built
      - name: Pack the archives
        run: |
          for folder in built/*; do
            TARGET=${folder#built/} EXECUTABLE=$(echo "$folder"/pocketbooru*) packaging/release.sh dist
          done
      - name: Check that the tag is the program's version
        run: |
          sh dist/install.sh --from "file://$PWD/dist" --prefix "$RUNNER_TEMP/trial"
          test "$("$RUNNER_TEMP/trial/bin/pocketbooru" --version)" = "pocketbooru ${GITHUB_REF_NAME#v}"
      - uses: docker/setup-buildx-action@v3
      - name: Publish the container image
        env:
          TOKEN: ${{ github.token }}
        run: |
          image=ghcr.io/${GITHUB_REPOSITORY,,}
          docker login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$TOKEN"
          docker buildx build --file packaging/Dockerfile --build-context archives=dist \
            --platform linux/amd64,linux/arm64 --tag "$image:${GITHUB_REF_NAME#v}" --tag "$image:latest" \
            --label "org.opencontainers.image.source=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" --push .
      - name: Publish the archives
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release create "$GITHUB_REF_NAME" dist/* --verify-tag \
            --notes "[What changed]($GITHUB_SERVER_URL/$GITHUB_REPOSITORY/blob/$GITHUB_REF_NAME/CHANGELOG.md)"
