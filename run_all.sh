#!/usr/bin/env bash
# Installs what is missing, builds sapq, and runs a sweep or the tests.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
    cat <<'USAGE'
Usage: ./run_all.sh [quick | full | scale | test | lint | deps]
  quick   the quick sweep and its report, in results/quick (the default; about five minutes)
  full    the reference sweep, in results/full
  scale   one build past 2^32 symbols, in results/scale
  test    every test
  lint    clang-format, clang-tidy, shellcheck, and the compiler with -Werror
  deps    only install what the sweeps need
USAGE
}

sweep_packages=(build-essential pkg-config libdivsufsort-dev libbenchmark-dev libpapi-dev libinih-dev
    libjansson-dev libarchive-dev zlib1g-dev libsdsl-dev valgrind gnuplot-nox fonts-dejavu-core)
test_packages=(libcmocka-dev python3 git clang xz-utils bzip2 zstd locales libbenchmark-tools python3-scipy poppler-utils
    slurm-wlm munge)
lint_packages=(libcmocka-dev clang clang-format clang-tidy shellcheck)

# Without apt, all that can be done is to say what is absent.
name_missing() {
    local missing=() name
    for name in make cc c++ pkg-config gnuplot; do
        command -v "$name" >/dev/null || missing+=("$name")
    done
    for name in libdivsufsort libdivsufsort64 benchmark papi inih jansson libarchive zlib; do
        pkg-config --exists "$name" 2>/dev/null || missing+=("$name")
    done
    echo "This is not Debian, so nothing is installed. There, the packages are: $*" >&2
    if ((${#missing[@]} > 0)); then
        echo "Missing here: ${missing[*]}" >&2
        exit 1
    fi
}

install_missing() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        name_missing "$@"
        return
    fi
    local missing=() as_root=() package
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Missing, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
    "${as_root[@]}" apt-get -qq update
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "${missing[@]}"
}

# A failed cell still gets its report, and then fails the run.
run_sweep() {
    local status=0
    make -s -j"$(nproc)"
    build/sapq sweep "harness/sweeps/$1.ini" --out "results/$1" || status=$?
    build/sapq report "results/$1"
    return "$status"
}

mode=${1:-quick}
(($# <= 1)) || mode=unknown
case $mode in
quick | full | scale)
    install_missing "${sweep_packages[@]}"
    run_sweep "$mode"
    ;;
test)
    install_missing "${sweep_packages[@]}" "${test_packages[@]}"
    tests/run.sh
    ;;
lint)
    install_missing "${sweep_packages[@]}" "${lint_packages[@]}"
    tests/lint.sh
    ;;
deps) install_missing "${sweep_packages[@]}" ;;
-h | --help) usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
