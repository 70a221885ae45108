name: Wheels

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install OpenGL in software
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq libgl1 libegl1 libgl1-mesa-dri libglx-mesa0 libegl-mesa0
      - name: Build
        run: python -m pip wheel --no-deps --wheel-dir dist .
      - name: Test the installed wheel
        env:
          # These machines lack the sample models, and some lack OpenGL, so such tests are skipped here.
          CI: ""
        run: |
          python -m pip install -e ".[dev]"
          .ci/wheel "$PWD"/dist/*.whl -n auto -m "not slow" tests/components tests/demos tests/engine tests/released tests/systems
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl
