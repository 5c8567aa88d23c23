#!/bin/sh
# Installs a wheel in a fresh venv and tests it there: the one that is named, or else one built in the dev profile.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if [ $# = 0 ]; then
    (cd "$root" && scripts/python.sh -m maturin build --profile dev --compatibility linux --compression-method stored --out "$scratch")
else
    cp "$1" "$scratch"
fi
python3 -m venv "$scratch/venv"
install() {
    "$scratch/venv/bin/pip" install --quiet --disable-pip-version-check -c "$root/scripts/requirements.txt" "$@"
}
cd "$scratch"

# First on its own and with the lowest versions that it declares, to show that they are all that it needs.
# Those releases of pandas and pyarrow were built for NumPy 1, and do not say so.
python3 -m venv lowest
lowest=$(sed -n 's/^dependencies = \[\(.*\)\]$/\1/p' "$root/pyproject.toml" | sed 's/[",]//g; s/>=/==/g')
# shellcheck disable=SC2086
lowest/bin/pip install --quiet --disable-pip-version-check ./*.whl $lowest 'numpy<2'
lowest/bin/python "$root/crates/sweep/python/tests/with_lowest_versions.py"

install ./*.whl coverage ipykernel matplotlib nbclient polars pytest SALib
venv/bin/coverage run --source freightfront -m pytest "$root/crates/sweep/python/tests"
venv/bin/coverage report --show-missing --fail-under 100
