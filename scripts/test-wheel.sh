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

# First on its own, to show that it declares all that it needs.
install ./*.whl
venv/bin/python -c 'import freightfront as ff; assert len(ff.run(ff.example("paper"), only="front").front) == 518'

install coverage ipykernel matplotlib nbclient polars pytest SALib
venv/bin/coverage run --source freightfront -m pytest "$root/crates/sweep/python/tests"
venv/bin/coverage report --show-missing --fail-under 100
