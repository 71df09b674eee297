# For .github/workflows/. Set the repository variable ELAM_GIT_URL to where elam is cloned from,
# and put in your own corpus and optimizer.
name: Validate the optimizer
on: [push, pull_request]

jobs:
  validate:
    runs-on: ubuntu-latest
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    env:
      ELAM_GIT_URL: ${{ vars.ELAM_GIT_URL }}
      SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
    steps:
      - uses: actions/checkout@v4
      - name: Install elam
        run: |
          apt-get update && apt-get install --yes git python3
          git clone --depth 1 "$ELAM_GIT_URL" /tmp/elam
          /tmp/elam/scripts/build
          cmake --install /tmp/elam/build
      - name: Validate
        run: |
          elam validate examples/ci/corpus --pass examples/outside/optimizer.py \
            --shard "$SHARD" --junit report.xml --html report.html
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: report-${{ matrix.shard }}
          path: report.*
