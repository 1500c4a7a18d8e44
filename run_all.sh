#!/usr/bin/env bash
# Installs what is missing, builds sapq, and runs a sweep or the tests.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
    cat <<'USAGE'
Usage: ./run_all.sh [quick | full | scale | sorters | genome | reads | redraw | test | lint | deps | test-deps]
  quick   the quick sweep and its report, in results/quick (the default; four to six minutes)
  full    the reference sweep, in results/full
  scale   one build past 2^32 symbols, in results/scale
  sorters the sorter beside libsais, whose shared library SAPQ_LIBSAIS names, in results/sorters
  genome  export the BWT of 3.1 billion random bases, and check it by inverting it; 8 GB, and up to half an hour
  reads   index human X and locate a million reads in it, beside Bowtie, in results/reads
  redraw  the manual's figures and tables, from the cells in results/reference
  test    every test
  lint    clang-format, clang-tidy, shellcheck, flake8, and the compiler with -Werror
  deps    only install what the sweeps need; test-deps adds what the tests and the linters need
USAGE
}

sweep_packages=(build-essential pkg-config libdivsufsort-dev libbenchmark-dev libpapi-dev libglib2.0-dev
    libjansson-dev libarchive-dev zlib1g-dev libsdsl-dev valgrind fonts-dejavu-core)
# Any gnuplot will do, and Debian's variants conflict with one another.
command -v gnuplot >/dev/null || sweep_packages+=(gnuplot-nox)
# slurm-wlm-basic-plugins has what Slurm's programs need. tests/slurm_tools.sh unpacks those, since installing them starts daemons.
test_packages=(libcmocka-dev python3 git clang cmake xz-utils bzip2 zstd lz4 locales libbenchmark-tools python3-scipy python3-numpy
    poppler-utils slurm-wlm-basic-plugins zip qemu-user chromium)
[[ $HOSTTYPE != x86_64 ]] || test_packages+=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
lint_packages=(libcmocka-dev clang clang-format clang-tidy shellcheck flake8)

# Shows a command's output only if it fails.
quietly() {
    local output status=0
    output=$("$@" 2>&1) || status=$?
    ((status == 0)) || printf '%s\n' "$output" >&2
    return "$status"
}

# Without apt, all that can be done is to say what is absent.
name_missing() {
    local missing=() name
    for name in make cc c++ pkg-config gnuplot; do
        command -v "$name" >/dev/null || missing+=("$name")
    done
    for name in libdivsufsort libdivsufsort64 benchmark papi glib-2.0 jansson libarchive zlib; do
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
    # Lists that cannot all be renewed may still do.
    quietly "${as_root[@]}" apt-get -qq update || true
    quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
        apt-get -qq install -y --no-remove --no-install-recommends "${missing[@]}"
}

# Copies the sweep's messages to the file $1. A terminal also shows the last progress, on one line.
follow_progress() {
    local line
    while IFS= read -r line; do
        printf '%s\n' "$line" >>"$1"
        if [[ -t 2 && $line == "sapq: ["* ]]; then printf '\r\033[K%.78s' "${line#sapq: }" >&2; fi
    done
    if [[ -t 2 ]]; then printf '\r\033[K' >&2; fi
}

# A failed cell still gets its report, and then fails the run.
run_sweep() {
    local status=0 log="results/$1/sweep.log"
    echo "Building" >&2
    quietly make -s -j"$(nproc)"
    mkdir -p "results/$1"
    : >"$log"
    echo "Sweeping; the progress and the warnings go to $log" >&2
    build/sapq sweep "harness/sweeps/$1.ini" --out "results/$1" 2>&1 | follow_progress "$log" || status=$?
    if ((status == 0)); then
        tail -n 1 "$log" >&2
    else
        grep -vE '^sapq: warning: |^sapq: \[.*: (ok|skipped: .*|repetition [0-9]+ of [0-9]+)$' "$log" >&2 || true
    fi
    build/sapq report "results/$1"
    return "$status"
}

mode=${1:-quick}
(($# <= 1)) || mode=unknown
case $mode in
quick | full | scale | sorters)
    install_missing "${sweep_packages[@]}"
    run_sweep "$mode"
    ;;
genome)
    install_missing "${sweep_packages[@]}"
    quietly make -s -j"$(nproc)"
    mkdir -p results/genome
    {
        build/sapq --version
        build/sapq export bwt 'random(n=3.1G)' --out results/genome/bwt --threads "$(nproc)" --check
    } 2>&1 | tee results/genome/export.txt
    ;;
reads)
    install_missing "${sweep_packages[@]}" python3 time bowtie
    quietly make -s -j"$(nproc)"
    mkdir -p results/reads
    cc -O2 -Iinclude examples/saved.c -Lbuild -lsapq -Wl,-rpath,"$PWD/build" -o results/reads/saved
    python3 -B docs/tables/time_reads.py build/sapq results/reads/saved results/reads
    ;;
redraw)
    install_missing "${sweep_packages[@]}" python3
    quietly make -s -j"$(nproc)"
    python3 -B docs/tables/update.py
    ;;
test)
    install_missing "${sweep_packages[@]}" "${test_packages[@]}"
    make -s -j"$(nproc)" --output-sync=target -f tests/stages.mk
    ;;
lint)
    install_missing "${sweep_packages[@]}" "${lint_packages[@]}"
    tests/lint.sh
    ;;
deps) install_missing "${sweep_packages[@]}" ;;
test-deps) install_missing "${sweep_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}" ;;
-h | --help) usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
