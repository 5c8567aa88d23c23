#!/bin/sh
# Writes licences/THIRD-PARTY from Cargo.lock. With --check it only fails if that file is out of date.
set -eu
cd "$(dirname "$0")/.."
file=licences/THIRD-PARTY
# Our own crates have no checksum, so a new version of ours changes nothing here.
stamp="Made by scripts/licences.sh from the dependencies $(grep '^checksum' Cargo.lock | cat - scripts/licences/* | sha256sum | cut -c -16)."

if [ "${1:-}" = --check ]; then
    grep -qxF "$stamp" $file && exit
    echo "error: $file is out of date; run scripts/licences.sh" >&2 && exit 1
fi

tools=${CARGO_TARGET_DIR:-$PWD/target}/tools
cargo install --quiet --locked --root "$tools" --features cli cargo-about@0.9.3
cargo fetch --locked
"$tools/bin/cargo-about" generate --frozen --fail --workspace --config scripts/licences/about.toml \
    --output-file "$tools/licences" scripts/licences/texts.hbs
printf '%s\n' "$stamp" | cat "$tools/licences" - >$file
