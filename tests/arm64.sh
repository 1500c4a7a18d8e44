#!/usr/bin/env bash
# Builds the library for arm64, and runs some of its tests under qemu. Among them are every structure against the
# definitions, and the files that were saved on x86-64. Debian's libraries are unpacked into $1, and not installed.
set -euo pipefail
cd "$(dirname "$0")/.."
if [[ $HOSTTYPE != x86_64 ]]; then
    echo "Skipped: this needs x86-64."
    exit 0
fi
if ! command -v apt-get >/dev/null; then
    echo "Skipped: this needs Debian's packages."
    [[ -z ${SAPQ_NO_SKIPS:-} ]]
    exit
fi
mkdir -p "$1"
build=$(realpath "$1")
for package in libdivsufsort-dev libdivsufsort3 libcmocka-dev libcmocka0 libglib2.0-dev libglib2.0-0 libpcre2-8-0; do
    [[ -d $build/$package ]] || sh datasets/fetch.sh "$package" "$build" arm64
    mkdir -p "$build/root" && cp -an "$build/$package/usr" "$build/root"
done
includes=()
for folder in include include/aarch64-linux-gnu include/glib-2.0 lib/aarch64-linux-gnu/glib-2.0/include; do
    includes+=(-isystem "$build/root/usr/$folder")
done
libraries=("-L$build/root/usr/lib/aarch64-linux-gnu" "-Wl,--disable-new-dtags,-rpath,$build/root/usr/lib/aarch64-linux-gnu")

make -s BUILD="$1" CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar PKG_CONFIG=false CFLAGS=-O1 \
    CPPFLAGS="${includes[*]}" LDFLAGS="${libraries[*]}" EMULATOR="qemu-aarch64 -L /usr/aarch64-linux-gnu" run-test_saved run-test_paper run-test_arguments
