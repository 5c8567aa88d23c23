#!/bin/sh
# Runs Python with the packages of requirements.txt, which it installs under target/ on first use.
set -eu
scripts=$(cd "$(dirname "$0")" && pwd)
venv=${CARGO_TARGET_DIR:-$scripts/../target}/venv
if ! cmp -s "$scripts/requirements.txt" "$venv/requirements.txt"; then
    python3 -m venv --clear "$venv" >&2
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$scripts/requirements.txt" >&2
    cp "$scripts/requirements.txt" "$venv/"
fi
PATH=$venv/bin:$PATH PYTHONPATH=$scripts exec "$venv/bin/python" "$@"
