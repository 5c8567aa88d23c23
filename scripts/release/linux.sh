# The Linux part of release.sh. Zig compiles and links against glibc 2.17, with its own C++ library built in.
# shellcheck shell=sh disable=SC2034,SC2154
target=x86_64-unknown-linux-gnu
exe=

build() {
    scripts/python.sh -m pip install --quiet --disable-pip-version-check ziglang==0.17.1
    # coin_cbc_sys asks for this shared library, though cbc-src has already linked its code.
    echo '/* empty */' >"$work/lib/libCbcSolver.so"
    maturin --zig --compatibility manylinux2014
}

launch() {
    "$@"
}

check_program() {
    newest=$(objdump -T "$1" | grep -o 'GLIBC_[0-9.]*' | sort -uV | tail -n 1)
    [ "$(printf '%s\n' "$newest" GLIBC_2.17 | sort -V | tail -n 1)" = GLIBC_2.17 ] || fail "$1 needs $newest"
    others=$(objdump -p "$1" | awk '$1 == "NEEDED" && $2 !~ /^(lib(c|m|dl|rt|util|pthread)\.so|ld-linux)/ { print $2 }')
    [ -z "$others" ] || fail "$1 needs $others"
    echo "$(basename "$1") needs $newest, and no other library"
}

check_more() {
    scripts/test-wheel.sh "$wheel"
}

pack() {
    tar --owner=0 --group=0 -czf "$2.tar.gz" "$1"
}
