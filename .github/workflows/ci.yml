name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  # Releases are built from these versions, so they are the ones to test.
  PIP_CONSTRAINT: ${{ github.workspace }}/packaging/constraints.txt

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python run.py test
      - if: runner.os == 'Linux'
        run: |
          python run.py check
          packaging/proof/wheel.sh

  installer:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    needs: test
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(python -c 'import qse_shadow; print(qse_shadow.__version__)')"

      # A .deb depends on the library versions that it was built with, so it is built on the oldest system it is for.
      - name: Build on Debian 12
        if: runner.os == 'Linux'
        run: |
          docker run --rm --volume "$PWD:/source" --workdir /source python:3.11-bookworm sh -ec '
            apt-get update
            apt-get install -y --no-install-recommends $(cat packaging/linux/build-packages.txt)
            pip install -c packaging/constraints.txt ".[package]"
            python packaging/build.py --pinned'

      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Build
        if: runner.os != 'Linux'
        run: |
          python -m pip install ".[package]"
          python packaging/build.py --pinned

      - name: Install the .deb and use it, ending with demo --screenshot
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y debian-archive-keyring debootstrap xdotool xvfb
          sudo packaging/proof/deb.sh dist/*.deb "$RUNNER_TEMP/debian"
          mkdir proof
          cp "$RUNNER_TEMP"/debian/{overview.png,packet.pdf} proof

      - name: Install on Windows, upgrade, use both programs, and uninstall
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          function Invoke-Program($program, $arguments) {
            $status = (Start-Process $program -ArgumentList $arguments -Wait -PassThru).ExitCode
            if ($status) { throw "$program $arguments ended with status $status" }
          }
          $installer = (Get-Item dist/*.exe).FullName
          $folder = "$env:LOCALAPPDATA\Programs\QSE Shadow"
          Invoke-Program $installer "/S"
          Invoke-Program $installer "/S"
          python packaging/proof/whole_path.py proof "$folder\qse-shadow.exe"
          if ($LASTEXITCODE) { throw "The console program failed" }
          Invoke-Program "$folder\QSE Shadow.exe" "demo --screenshot proof\windowed.png"
          if (-not (Test-Path proof\windowed.png)) { throw "The windowed program saved no picture" }
          Invoke-Program "$folder\uninstall.exe" "/S"
          if (Test-Path "$folder\_internal") { throw "The uninstaller left files" }

      - name: Copy the application from the .dmg and use both programs
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/QSE Shadow.app" "$RUNNER_TEMP/QSE Shadow.app"
          hdiutil detach "$RUNNER_TEMP/image"
          programs="$RUNNER_TEMP/QSE Shadow.app/Contents/MacOS"
          python packaging/proof/whole_path.py proof "$programs/qse-shadow"
          "$programs/QSE Shadow" demo --screenshot proof/windowed.png

      - uses: actions/upload-artifact@v5
        with:
          name: installer-${{ runner.os }}
          path: dist/
          if-no-files-found: error
      - uses: actions/upload-artifact@v5
        if: always()
        with:
          name: proof-${{ runner.os }}
          path: |
            proof/*.png
            proof/*.pdf

  release:
    if: github.ref_type == 'tag'
    needs: installer
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v6
        with:
          pattern: installer-*
          merge-multiple: true
      - name: Draft a release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum qse-shadow* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes qse-shadow* SHA256SUMS
