name: Jar for all platforms

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  library:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - name: Install the linker for glibc 2.28
        if: runner.os == 'Linux'
        run: make tools && echo "$PWD/.tools/venv/bin" >> "$GITHUB_PATH"
      - run: scripts/build-native library
        env:
          # Windows machines need not have the C runtime installed.
          CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
      - uses: actions/upload-artifact@v4
        with:
          name: library-${{ matrix.runner }}
          path: target/native

  jar:
    needs: library
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - uses: actions/download-artifact@v4
        with:
          pattern: library-*
          merge-multiple: true
          path: target/native
      - run: mvn --batch-mode package
      - name: Check that all five libraries are inside
        run: test "$(jar tf procedures/target/cfpq-neo4j.jar | grep -c cfpq_jni)" -eq 5
      - uses: actions/upload-artifact@v4
        with:
          name: cfpq-neo4j
          path: procedures/target/cfpq-neo4j.jar
