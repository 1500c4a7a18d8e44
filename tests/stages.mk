# Every stage of the tests, as one graph, so that no processor waits for a stage to end. ./run_all.sh test installs what
# they need, and then runs this from the top of the tree.

# The command's tests come first, since nothing else can fill the processors while their last ones end.
all: command unit sanitized-command sanitized-unit threads wide portable arm64

.PHONY: all built command unit sanitized sanitized-command sanitized-unit threads wide portable arm64

# Some of them run a make of their own.
COMMAND_TESTS := MAKEFLAGS= python3 -B tests/cli/run.py

built:
	$(MAKE) all test-programs

command: built
	tests/slurm_tools.sh build/slurm
	$(COMMAND_TESTS) build

unit: built
	$(MAKE) check

# Under ASan and UBSan. A sanitizer's code draws false warnings, so those are no errors here.
SANITIZED := BUILD=build/sanitized SANITIZE=1 CFLAGS=-g1 WERROR=

sanitized:
	$(MAKE) $(SANITIZED) build/sanitized/sapq test-programs

sanitized-command: sanitized
	$(COMMAND_TESTS) build/sanitized test_query test_input test_sweep_file test_results test_locate

sanitized-unit: sanitized
	$(MAKE) $(SANITIZED) check

# ThreadSanitizer cannot start where the kernel randomises addresses more widely than it knows.
UNRANDOMISED := $(shell setarch -R true 2>/dev/null && echo setarch -R)

threads:
	$(MAKE) BUILD=build/threads SANITIZE=thread CFLAGS=-g1 WERROR= EMULATOR='$(UNRANDOMISED)' run-test_threads

# With 64-bit positions and tight memory from small sizes on, and with hashes that collide.
WIDE := HARNESS_ARCHIVE=build/libharness.a CFLAGS=-O2 WERROR= CPPFLAGS='-DSAPQ_NARROW_LIMIT=40 -DSAPQ_SPARE_BYTES=256 -DSAPQ_KEPT_HASH=0xff00000000000000'
WIDE_TESTS := workloads induced sort sort_methods whole_array sampler defaults black_box threads saved succinct batch

wide: built
	$(MAKE) BUILD=build/wide $(WIDE) $(addprefix run-test_,$(WIDE_TESTS))

# The same without special instructions.
portable: built
	$(MAKE) BUILD=build/portable PORTABLE=1 $(WIDE) check

arm64:
	+WERROR= tests/arm64.sh build/arm64
