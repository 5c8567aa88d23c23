#!/bin/sh
# Builds a wheel and an archive in dist/, and checks them: for Linux, or with --windows or --macos for those.
# With --sdist it builds the source distribution. docs/developers/release.md says what each needs.
set -eu
cd "$(dirname "$0")/.."
case ${*:-} in
'') system=linux ;;
--windows) system=windows ;;
--macos) system=macos ;;
--sdist) exec scripts/release/sdist.sh ;;
*) echo "usage: scripts/release.sh [--windows | --macos | --sdist]" >&2 && exit 2 ;;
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

# Sets `target` and `exe`, and defines build, check_program and pack. If its programs can run here, it also defines
# launch and check_more.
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
mkdir -p "$tree/bin" "$tree/scripts"
for program in sweep report; do
    install -m 755 "$work/out/wheel/freightfront-$version.data/scripts/$program$exe" "$tree/bin"
    check_program "$tree/bin/$program$exe"
done
cp -R README.md CONTRIBUTING.md CITATION.cff LICENSE-* NOTICE licences docs experiments "$tree"
cp scripts/*.ipynb "$tree/scripts"

if command -v launch >/dev/null; then
    mkdir "$tree/completions"
    for shell in bash zsh fish powershell; do
        ending=$(echo $shell | sed s/powershell/ps1/)
        launch "$tree/bin/sweep$exe" completions $shell >"$tree/completions/sweep.$ending"
        launch "$tree/bin/report$exe" --completions $shell >"$tree/completions/report.$ending"
    done
    (cd "$tree" && launch "bin/sweep$exe" experiments/paper.yaml --out ../paper) | scripts/release/table-8.sh
    (cd "$tree" && launch "bin/report$exe" ../paper)
    check_more
else
    echo "These programs are built and not run, since this machine cannot run them."
fi

dist=$PWD/dist
(cd "$work/out" && pack "$name" "$dist/$name")
cp "$wheel" dist
ls -l "dist/$name".* "dist/$(basename "$wheel")"
