#!/bin/sh
# Builds dist/freightfront-VERSION-TARGET.tar.gz: both programs, their completions, the manual and the examples.
set -eu
cd "$(dirname "$0")/.."
cargo build --release --locked --workspace
built=${CARGO_TARGET_DIR:-target}/release
name=freightfront-$("$built/report" --version | cut -d ' ' -f 2)-$(rustc --print host-tuple)
rm -rf "dist/$name"
mkdir -p "dist/$name/bin" "dist/$name/completions" "dist/$name/scripts" "dist/$name/results/paper"
cp "$built/sweep" "$built/report" "dist/$name/bin"
cp -R README.md CITATION.cff LICENSE-* NOTICE docs experiments "dist/$name"
cp scripts/explore.ipynb "dist/$name/scripts"
cp results/paper/figure3_pareto.png results/paper/figure4_credibility.png "dist/$name/results/paper"
for shell in bash zsh fish; do
    "$built/sweep" completions $shell >"dist/$name/completions/sweep.$shell"
    "$built/report" --completions $shell >"dist/$name/completions/report.$shell"
done
tar -C dist -czf "dist/$name.tar.gz" "$name"
rm -r "dist/$name"
echo "dist/$name.tar.gz"
