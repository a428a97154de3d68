name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: sudo apt-get update && sudo apt-get install -y texlive-latex-recommended lmodern poppler-utils
      - run: scripts/check_size.sh
      - run: make test
      - run: make quick verify wheel
      - run: make test-streets
        if: matrix.python != '3.11'

  floors-and-slurm:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - run: make test-floors
      - name: Install Slurm, and keep its daemons from starting
        run: |
          printf '#!/bin/sh\nexit 101\n' | sudo install /dev/stdin /usr/sbin/policy-rc.d
          sudo apt-get update && sudo apt-get install -y munge slurmctld slurmd slurm-client
      - run: make .venv/.dev && sudo make test-slurm
