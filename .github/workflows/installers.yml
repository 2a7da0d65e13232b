name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --no-progress
      - run: python installer/bootstrap.py bundle
      - name: Install it, run a study, and uninstall it
        run: |
          $ErrorActionPreference = "Stop"
          $PSNativeCommandUseErrorActionPreference = $true
          Start-Process (Get-Item dist\*-setup.exe).FullName /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\River WLA"
          & "$folder\wla.exe" example willamette -o willamette.wla
          & "$folder\wla.exe" report willamette.wla --study cost-performance -o willamette.pdf
          Start-Process "$folder\uninstall.exe" /S -Wait
          if (Test-Path "$folder\wla.exe") { throw "The uninstaller left the program." }
      - uses: actions/upload-artifact@v4
        with:
          name: windows
          path: dist/*-setup.exe

  linux:
    runs-on: ubuntu-22.04 # The bundle needs a C library at least as new as this one's.
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo --preserve-env=LD_LIBRARY_PATH "$(which python)" installer/bootstrap.py bundle
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: dist/*.tar.gz
