# The Windows part of release.sh, for Debian: MinGW compiles, and Wine runs the programs and their tests.
# shellcheck shell=sh disable=SC2034,SC2154
target=x86_64-pc-windows-gnu
exe=.exe
mingw=x86_64-w64-mingw32

scripts/apt.sh g++-mingw-w64-x86-64-posix wine wine64
if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    # With no `rustup target add`, Debian's compiler builds the standard library from its source.
    scripts/apt.sh rustc-web cargo-web rust-web-src
    # With `test` named from the start, the tests reuse the dependencies that the wheel has compiled.
    export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind,test
fi
export CC_x86_64_pc_windows_gnu=$mingw-gcc-posix CXX_x86_64_pc_windows_gnu=$mingw-g++-posix
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=$mingw-gcc-posix CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
export WINEPREFIX="$work/wine" WINEDEBUG=-all LC_ALL=C.UTF-8

build() {
    # The linker takes the first libstdc++ that it finds, and would otherwise find the DLL.
    cp "$($mingw-g++-posix -print-file-name=libstdc++.a)" "$work/lib"
    maturin
    wine wineboot --init
    # Rust's random numbers come from this library, which Wine 8 lacks.
    library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -f "$library" ] || $mingw-gcc-posix -shared -o "$library" scripts/release/bcryptprimitives.c -ladvapi32
}

launch() {
    wine "$@"
}

check_program() {
    # MinGW's libraries all start with `lib`, and none of Windows' does.
    others=$($mingw-objdump -p "$1" | awk '/DLL Name: lib/ { print $3 }')
    [ -z "$others" ] || fail "$1 needs $others"
    echo "$(basename "$1") needs only Windows' own libraries"
}

check_more() {
    # Wine now and then fails to start a process while another thread starts one.
    RUST_TEST_THREADS=1 "${CARGO:-cargo}" test --release --locked --target $target --target-dir "$work" -p sweep --features wheel --test cli
}

pack() {
    python3 -m zipfile --create "$2.zip" "$1"
}
