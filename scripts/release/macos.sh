# The macOS part of release.sh. Zig compiles and links for Apple silicon, on Linux and without Apple's SDK.
# shellcheck shell=sh disable=SC2034,SC2154
target=aarch64-apple-darwin
exe=

if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    # With no `rustup target add`, conda-forge has the compiler and this target's standard library.
    command -v micromamba >/dev/null || fail "run \`rustup target add $target\`, or install micromamba"
    [ -d "$work/rust" ] || micromamba create --yes --prefix "$work/rust" --channel conda-forge rust=1.96 "rust-std-$target=1.96"
    export RUSTC="$work/rust/bin/rustc"
fi

build() {
    scripts/python.sh -m pip install --quiet --disable-pip-version-check ziglang==0.17.1
    # One of polars' dependencies names these two frameworks. No code of ours calls them, so empty stubs will do.
    for framework in IOKit CoreFoundation; do
        mkdir -p "$work/lib/$framework.framework"
        printf '%s\n' '--- !tapi-tbd' 'tbd-version: 4' 'targets: [ arm64-macos ]' \
            "install-name: '/System/Library/Frameworks/$framework.framework/Versions/A/$framework'" '...' \
            >"$work/lib/$framework.framework/$framework.tbd"
    done
    CARGO_ENCODED_RUSTFLAGS=$(printf '%s\037%s' "$CARGO_ENCODED_RUSTFLAGS" "-Lframework=$work/lib")
    maturin --zig
}

check_program() {
    # The magic number of a 64-bit Mach-O file, and then the code of ARM64.
    [ "$(od -An -N8 -tx1 "$1" | tr -d ' ')" = cffaedfe0c000001 ] || fail "$1 is no program for Apple silicon"
    echo "$(basename "$1") is a program for Apple silicon"
}

pack() {
    tar --owner=0 --group=0 -czf "$2.tar.gz" "$1"
}
