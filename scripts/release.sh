#!/bin/sh
# Builds a wheel and an archive in dist/, and checks them: for Linux, or with --windows for Windows.
# docs/release.md says what each needs.
set -eu
cd "$(dirname "$0")/.."
case ${*:-} in
'') system=linux ;;
--windows) system=windows ;;
*) echo "usage: scripts/release.sh [--windows]" >&2 && exit 2 ;;
esac

scripts/licences.sh --check

# Its compilers and flags differ from those of `cargo build`, so it has a folder of its own.
work=${CARGO_TARGET_DIR:-$PWD/target}/release-$system
rm -rf "$work/out"
mkdir -p "$work/lib" "$work/out" dist
maturin() {
    scripts/python.sh -m maturin build --release --target "$target" --target-dir "$work" --out "$work/out" "$@"
}
fail() {
    echo "error: $*" >&2 && exit 1
}
# Messages of panics name source files, and should not name the builder's folders.
CARGO_ENCODED_RUSTFLAGS=$(printf '%s\037%s' "-Lnative=$work/lib" "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo")
export CARGO_ENCODED_RUSTFLAGS

# Sets `target` and `exe`, and defines build, launch, check_program, check_more and pack.
# shellcheck source=/dev/null
. "scripts/release/$system.sh"

build
wheel=$(echo "$work"/out/*.whl)
[ "$(wc -c <"$wheel")" -lt 40000000 ] || fail "$wheel is over 40 MB"

# The archive holds the very programs of the wheel.
version=$(basename "$wheel" | cut -d - -f 2)
name=freightfront-$version-$target
tree=$work/out/$name
python3 -m zipfile --extract "$wheel" "$work/out/wheel"
mkdir -p "$tree/bin" "$tree/completions" "$tree/scripts" "$tree/results/paper"
for program in sweep report; do
    install -m 755 "$work/out/wheel/freightfront-$version.data/scripts/$program$exe" "$tree/bin"
    check_program "$tree/bin/$program$exe"
done
cp -R README.md CITATION.cff LICENSE-* NOTICE docs experiments "$tree"
cp scripts/explore.ipynb "$tree/scripts"
cp results/paper/figure3_pareto.png results/paper/figure4_credibility.png "$tree/results/paper"
for shell in bash zsh fish powershell; do
    ending=$(echo $shell | sed s/powershell/ps1/)
    launch "$tree/bin/sweep$exe" completions $shell >"$tree/completions/sweep.$ending"
    launch "$tree/bin/report$exe" --completions $shell >"$tree/completions/report.$ending"
done

(cd "$tree" && launch "bin/sweep$exe" experiments/paper.yaml --out ../paper) | tee "$work/out/summary"
for table_8 in '1,787,112.17 CNY and 112,814.32 kg CO₂' '4,637,614.50 CNY and 83,342.70 kg CO₂'; do
    grep -qF "$table_8" "$work/out/summary" || fail "the paper's run does not give $table_8"
done
(cd "$tree" && launch "bin/report$exe" ../paper)
check_more

dist=$PWD/dist
(cd "$work/out" && pack "$name" "$dist/$name")
cp "$wheel" dist
ls -l "dist/$name".* "dist/$(basename "$wheel")"
