# The unit tests of the library and of the harness, the plug-ins that the command's tests load, and the fuzz targets. Included by ../Makefile.

LIB_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/test_*.c))
HARNESS_TESTS := $(patsubst tests/harness/%.c,$(BUILD)/tests/%,$(wildcard tests/harness/test_*.c))
TEST_PLUGINS := $(patsubst tests/plugins/%.c,$(BUILD)/tests/%.so,$(wildcard tests/plugins/*.c))
TEST_PLUGINS += $(addprefix $(BUILD)/tests/,controls.so kmers.so throwing.so)
FUZZ_TARGETS := $(patsubst fuzz/fuzz_%.c,%,$(wildcard fuzz/fuzz_*.c))
TEST_FLAGS := -std=c11 $(COMMON) -Wall -Wextra -Isrc -Itests/unit $(HARNESS_CFLAGS) $(shell $(PKG_CONFIG) --cflags cmocka 2>/dev/null)
CMOCKA := $(or $(shell $(PKG_CONFIG) --libs cmocka 2>/dev/null),-lcmocka)
# The harness sees only the library's headers, so a variant of the library can take that of another build.
HARNESS_ARCHIVE ?= $(BUILD)/libharness.a
ARCHIVES := $(HARNESS_ARCHIVE) $(BUILD)/libsapq.a
# What the library's tests hold it against: the generators and the naive definitions, with what those call. The command
# uses them too, but of its libraries they need only GLib.
ORACLES := $(addprefix harness/,$(addprefix base/,files lists machine plugins process support) bench/workload/reference peers/libsais \
	$(addprefix input/,data fields generators lines source symbols word_list) query/line query/reply \
	$(addprefix verify/,conformance input inversion naive questions reload sorted))

.PHONY: test-programs fuzzers check check-lib

$(BUILD)/obj/%.test.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(CC) $(TEST_FLAGS) -c $< -o $@

$(BUILD)/tests/test_allocation: TEST_LIBS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=posix_memalign,--wrap=free,--wrap=mmap,--wrap=munmap
$(BUILD)/tests/test_batch: TEST_LIBS = -Wl,--wrap=sapq_sort_words
$(BUILD)/tests/test_core_speed: TEST_LIBS = -Wl,--wrap=probe_core
$(BUILD)/tests/test_counters: TEST_LIBS = -lsde

$(BUILD)/liboracles.a: $(call objects,$(ORACLES:=.c))
	rm -f $@ && $(AR) qcs $@ $^

$(LIB_TESTS): $(BUILD)/tests/%: $(BUILD)/obj/tests/unit/%.test.o $(BUILD)/liboracles.a $(BUILD)/libsapq.a
	@mkdir -p $(@D)
	$(CC) $(CODE_FLAGS) $(LDFLAGS) $^ $(TEST_LIBS) $(CMOCKA) -lglib-2.0 $(LIB_LIBS) -ldl -lm -o $@

$(HARNESS_TESTS): $(BUILD)/tests/%: $(BUILD)/obj/tests/harness/%.test.o $(ARCHIVES)
	@mkdir -p $(@D)
	$(CXX) $(CODE_FLAGS) $(LDFLAGS) $^ $(TEST_LIBS) $(CMOCKA) $(HARNESS_LIBS) -o $@

$(BUILD)/tests/%.so: $(BUILD)/obj/tests/plugins/%.test.o
	@mkdir -p $(@D)
	$(CC) -shared $(CODE_FLAGS) $(LDFLAGS) $^ $(if $(filter counting,$*),-lsde) -o $@

$(BUILD)/tests/controls.so: $(BUILD)/obj/examples/controls.test.o
	@mkdir -p $(@D)
	$(CC) -shared $(CODE_FLAGS) $(LDFLAGS) $^ -o $@

$(BUILD)/tests/kmers.so: examples/kmers.cc
$(BUILD)/tests/throwing.so: tests/plugins/throwing.cc
$(BUILD)/tests/kmers.so $(BUILD)/tests/throwing.so: $(wildcard include/sapq/*.h) $(BUILD)/flags
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -shared -fPIC -Iinclude $(CODE_FLAGS) $(WARNINGS) $(LDFLAGS) $(filter %.cc,$^) -o $@

$(BUILD)/tests/replay_%: $(BUILD)/obj/fuzz/fuzz_%.test.o $(BUILD)/obj/fuzz/replay.test.o $(ARCHIVES)
	@mkdir -p $(@D)
	$(CXX) $(CODE_FLAGS) $(LDFLAGS) $^ $(HARNESS_LIBS) -o $@

$(BUILD)/fuzz_%: $(BUILD)/obj/fuzz/fuzz_%.test.o $(ARCHIVES)
	$(CXX) $(CODE_FLAGS) $(LDFLAGS) -fsanitize=fuzzer $^ $(HARNESS_LIBS) -o $@

test-programs: $(LIB_TESTS) $(HARNESS_TESTS) $(TEST_PLUGINS) $(addprefix $(BUILD)/tests/replay_,$(FUZZ_TARGETS))

fuzzers: $(addprefix $(BUILD)/fuzz_,$(FUZZ_TARGETS))

check-lib: $(patsubst $(BUILD)/tests/%,run-%,$(LIB_TESTS))

check: check-lib $(patsubst $(BUILD)/tests/%,run-%,$(HARNESS_TESTS)) $(addprefix replay-,$(FUZZ_TARGETS))

run-%: $(BUILD)/tests/% FORCE
	$(EMULATOR) $<

replay-%: $(BUILD)/tests/replay_% FORCE
	$< fuzz/seeds/$*/*
