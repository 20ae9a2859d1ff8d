# Save this as .github/workflows/obcheck.yml, and set the repository's variable OBCHECK_GIT to the
# address of obcheck's sources. It fails on any violation that known.json does not have.
name: obcheck
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - name: Install obcheck
        env:
          OBCHECK_GIT: ${{ vars.OBCHECK_GIT }}
        run: |
          sudo apt-get update
          sudo apt-get install -y clang-19 llvm-19-dev libclang-19-dev
          cargo install --locked --git "$OBCHECK_GIT" obcheck
          obcheck --version
      - name: Build
        run: CC=obcheck-cc CXX=obcheck-c++ cmake -B checked && cmake --build checked --parallel
      - name: Test
        run: obcheck run --log ub.log --baseline known.json -- ctest --test-dir checked
      - name: Annotate the findings
        if: failure()
        run: obcheck report ub.log --baseline known.json --format github
