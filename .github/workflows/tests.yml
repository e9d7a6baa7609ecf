# The README's two commands on each system. Lint and the slower checks are in .ci/run.
name: tests
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        working-directory: Thèse de José
    steps:
      - uses: actions/checkout@v4
        with:
          path: Thèse de José
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python reproduce.py --force
      - run: git diff --exit-code -- "reports/table*" reports/metrics.json data/raw
      - run: python reproduce.py test -q -rs
