# Builds and tests natively on each system, with the README's two commands.
name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    env:
      # The `rust-version` in Cargo.toml. A fixed version keeps a new lint from failing an unrelated change.
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Install Rust
        run: rustup toolchain install ${{ env.RUSTUP_TOOLCHAIN }} --profile minimal --component "clippy,rustfmt" --no-self-update
      - name: Build, and run the demo
        run: cargo run --locked -- demo
      - name: Test
        if: runner.os != 'Linux'
        run: cargo test --locked
      - name: Lint and test
        if: runner.os == 'Linux'
        run: .ci/check
