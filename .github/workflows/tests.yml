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
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        working-directory: Thèse de José
    steps:
      - uses: actions/checkout@v7
        with:
          path: Thèse de José
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python reproduce.py --force
      - run: git diff --exit-code -- "reports/table*" reports/metrics.json data/raw
      - run: python reproduce.py test -q -rs
