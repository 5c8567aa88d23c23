#!/bin/sh
# The source distribution, for release.sh. It must install and run the paper outside the checkout.
set -eu
cd "$(dirname "$0")/../.."
scripts/licences.sh --check
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

scripts/python.sh -m maturin sdist --out "$scratch"
(
    cd "$scratch"
    python3 -m venv venv
    venv/bin/pip install --quiet --disable-pip-version-check ./*.tar.gz
    venv/bin/sweep init paper >/dev/null
    venv/bin/sweep paper/experiment.yaml
) | scripts/release/table-8.sh
mkdir -p dist
cp -v "$scratch"/*.tar.gz dist
