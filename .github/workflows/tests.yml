# This workflow has not been run. The tests have run only on Linux, so it may show faults on macOS and Windows.
name: Tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install -e ".[dev]"
      # The report is tested in a real browser.
      - run: python -m playwright install --with-deps chromium
      # Windows has no make, so each tool is called by itself.
      - run: python -m pytest -q -n auto --dist worksteal
      - if: runner.os == 'Linux'
        run: ruff check . && ruff format --check . && mypy && lint-imports
