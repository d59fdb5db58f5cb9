name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    name: ${{ matrix.os }}, Node ${{ matrix.node }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, node: 20, script: test }
          - { os: ubuntu-latest, node: 22, script: test }
          - { os: ubuntu-latest, node: 24, script: test }
          - { os: ubuntu-latest, node: 26, script: test }
          - { os: macos-latest, node: 24, script: test }
          # Many of the other tests need a POSIX shell, signals or file modes.
          - { os: windows-latest, node: 22, script: 'test:windows' }
          - { os: windows-latest, node: 24, script: 'test:windows' }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      - run: npm run ${{ matrix.script }}

  check:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm run setup
      - run: npm run format:check
      - run: npm run lint
      - run: npm run typecheck
