# On a tag, builds a wheel and a program for each platform, tries them there, and puts them into a draft release.
name: Release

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
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-24.04, container: "quay.io/pypa/manylinux_2_28_x86_64" }
          - { name: linux-aarch64, runner: ubuntu-24.04-arm, container: "quay.io/pypa/manylinux_2_28_aarch64" }
          - { name: macos-arm64, runner: macos-15, container: "" }
          - { name: windows-x86_64, runner: windows-2025, container: "" }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    env:
      MACOSX_DEPLOYMENT_TARGET: "11.0"
    steps:
      - uses: actions/checkout@v5
      - if: runner.os == 'Linux'
        run: |
          dnf install -y clang-devel
          echo /opt/python/cp310-cp310/bin >> "$GITHUB_PATH"
      - if: runner.os != 'Linux'
        uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - uses: dtolnay/rust-toolchain@stable
      - name: Build
        run: |
          python -m pip install "$(grep ^maturin python/requirements.txt)"
          cargo build --release --locked
          python -m maturin build --release --interpreter python --out dist
      - name: Try the program and the wheel
        run: |
          python -m pip install --no-index dist/*.whl
          python examples/policy.py 1
          python simulator/simulate.py --sce scenarios/tiny.txt --his histories/tiny.txt \
            --weeks 'weeks/tiny-?.txt' --outDir out --cus
          target/release/wardplan template out/ward.xlsx --start 2027-01-01
          target/release/wardplan plan out/ward.xlsx --out out/january.xlsx --html out/january.html --ics out/calendars
          python -m wardplan check out/january.xlsx
      - name: Pack the program
        env:
          FOLDER: wardplan-${{ matrix.name }}
        run: |
          mkdir "$FOLDER"
          cp -R README.md LICENSE-* docs "$FOLDER"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/wardplan.exe "$FOLDER"
            7z a "dist/$FOLDER.zip" "$FOLDER"
          else
            cp target/release/wardplan "$FOLDER"
            tar -czf "dist/$FOLDER.tar.gz" "$FOLDER"
          fi
      - if: matrix.name == 'linux-x86_64'
        run: python -m maturin sdist --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --title "$GITHUB_REF_NAME" --notes "See CHANGELOG.md."
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
