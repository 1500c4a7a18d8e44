#!/usr/bin/env bash
# Runs every test. ./run_all.sh test installs what they need, and then calls this.
set -euo pipefail
cd "$(dirname "$0")/.."
make=(make -s -j"$(nproc)" --output-sync=target)

echo "== The default build"
"${make[@]}" all test-programs check

echo "== The command"
tests/slurm_tools.sh build/slurm
python3 -B tests/cli/run.py build

# A sanitizer's code draws false warnings.
unset WERROR

echo "== Under ASan and UBSan"
"${make[@]}" BUILD=build/sanitized SANITIZE=1 CFLAGS=-g1 build/sanitized/sapq test-programs check
python3 -B tests/cli/run.py build/sanitized test_query test_input test_sweep_file test_results test_locate

echo "== The threads, under ThreadSanitizer"
"${make[@]}" BUILD=build/threads SANITIZE=thread CFLAGS=-g1 build/threads/tests/test_threads
# It cannot start where the kernel randomises addresses more widely than it knows.
unrandomised=(setarch -R)
"${unrandomised[@]}" true 2>/dev/null || unrandomised=()
"${unrandomised[@]}" build/threads/tests/test_threads

wide=(HARNESS_ARCHIVE=build/libharness.a CFLAGS=-O2 CPPFLAGS="-DSAPQ_NARROW_LIMIT=40 -DSAPQ_SPARE_BYTES=256")
echo "== With 64-bit positions and tight memory from small sizes on"
"${make[@]}" BUILD=build/wide "${wide[@]}" run-test_{workloads,sort,sort_methods,whole_array,sampler,defaults,black_box,threads,saved,succinct,batch}

echo "== The same without special instructions"
"${make[@]}" BUILD=build/portable PORTABLE=1 "${wide[@]}" check

echo "== On arm64"
tests/arm64.sh build/arm64
