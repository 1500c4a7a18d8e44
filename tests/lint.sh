#!/usr/bin/env bash
# Checks the format, runs the linters, and compiles the source with warnings as errors.
set -euo pipefail
cd "$(dirname "$0")/.."
folders=(include src harness tests fuzz examples)
read -ra packages <<<"$(pkg-config --cflags libdivsufsort libdivsufsort64 benchmark papi glib-2.0 jansson libarchive zlib cmocka | sed "s/-I/-isystem /g")"
flags=(-D_GNU_SOURCE -DSAPQ_COMMIT='""' -DSAPQ_FLAGS='""' -Iinclude -Isrc -Iharness -Itests/unit "${packages[@]}")

echo "== clang-format"
find "${folders[@]}" \( -name '*.[ch]' -o -name '*.cc' -o -name '*.hh' \) -print0 | xargs -0 clang-format --dry-run -Werror

echo "== Prefetches that the compiler may drop"
if grep -rn __builtin_prefetch src --exclude=word.h; then
    echo "Use sapq_prefetch." >&2
    exit 1
fi

echo "== shellcheck"
find . -name '*.sh' -not -path './build/*' -not -path './results/*' -not -path './datasets/cache/*' -print0 | xargs -0 shellcheck .ci/run

echo "== flake8"
flake8

echo "== The compiler, with -Werror"
if [[ -n ${WERROR:-} ]]; then
    make -s -j"$(nproc)"
else
    make -s -j"$(nproc)" BUILD=build/strict WERROR=1 CFLAGS=-O2
fi
cc -std=c11 -Wall -Wextra -Wconversion -Werror -Iinclude -fsyntax-only examples/*.c
c++ -std=c++17 -Wall -Wextra -Wconversion -Werror -Iinclude -fsyntax-only examples/*.cc

tidy() {
    find "${folders[@]}" -name "$1" -print0 |
        xargs -0 -P "$(nproc)" -I{} clang-tidy --quiet {} -- "$2" "${flags[@]}" 2>&1 | sed '/ generated\.$/d'
}
echo "== clang-tidy"
# The few files of C++ are slow, and would leave a processor idle if they came last.
tidy '*.cc' -std=c++17 &
status=0
tidy '*.c' -std=c11 || status=$?
wait "$!" || status=$?
exit "$status"
