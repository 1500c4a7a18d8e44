# make                 the command, both libraries and, if SDSL is installed, its module, all in $(BUILD)
# make lib             the two libraries alone, which need only a C compiler and libdivsufsort
# make check           the unit tests; check-lib those of the library alone; ./run_all.sh test runs every test
# make install         under $(DESTDIR)$(PREFIX); install-lib only the libraries and their headers
# make dist            a tarball of the last commit
# make fuzzers         the libFuzzer targets, with CC=clang CXX=clang++ and FUZZ=1
#
# PORTABLE=1 uses no special instructions. SANITIZE=1 adds ASan and UBSan, and SANITIZE=thread TSan.
# WERROR=1 makes warnings errors.
# SDSL=0 leaves out the module. Give each such variant its own BUILD, or it is rebuilt from the start.

VERSION := $(shell sed -n 's/^.define SAPQ_VERSION "\(.*\)"/\1/p' include/sapq/status.h)
SONAME := libsapq.so.0
BUILD ?= build
PREFIX ?= /usr/local
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O3 -g

LIB_PACKAGES := libdivsufsort libdivsufsort64
HARNESS_PACKAGES := benchmark papi glib-2.0 jansson libarchive zlib

# Of the extensions that help, those this machine has. Not -march=native, since valgrind cannot run AVX-512.
ifeq ($(PORTABLE),1)
ARCH := -DSAPQ_PORTABLE
else
NATIVE := $(shell $(CC) -march=native -dM -E - </dev/null 2>/dev/null)
# pdep is slow before AMD's family 25. The compiler's own guess takes some Zen 3 for a Zen 2.
CPUINFO ?= /proc/cpuinfo
SLOW_PDEP := $(shell awk '/^vendor_id/ { amd = /AuthenticAMD|HygonGenuine/ } /^cpu family/ { if (amd && $$NF < 25) print 1; exit }' $(CPUINFO) 2>/dev/null)
ARCH ?= $(strip $(foreach pair,SSE4_2:sse4.2 POPCNT:popcnt LZCNT:lzcnt BMI:bmi BMI2:bmi2 MOVBE:movbe AVX2:avx2,\
	$(if $(filter __$(word 1,$(subst :, ,$(pair)))__,$(NATIVE)),-m$(word 2,$(subst :, ,$(pair)))))\
	$(if $(SLOW_PDEP),-DSAPQ_AVOID_PDEP))
endif
ifeq ($(SANITIZE),thread)
CHECKS := -O1 -fsanitize=thread
else ifneq ($(SANITIZE)$(FUZZ),)
CHECKS := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -DSAPQ_HEAP_ONLY $(if $(FUZZ),-fsanitize=fuzzer-no-link)
endif
SDSL ?= $(shell printf '\043if __has_include(<sdsl/suffix_arrays.hpp>)\n1\n\043endif\n' | $(CXX) -std=c++17 -E -P -x c++ - 2>/dev/null)

# valgrind 3.19 cannot read the DWARF 5 of clang's -g.
DWARF := $(if $(findstring clang,$(shell $(CC) --version 2>/dev/null; $(CXX) --version 2>/dev/null)),$(if $(filter -g%,$(filter-out -g0,$(CFLAGS))),-gdwarf-4))

CODE_FLAGS := $(strip $(DWARF) $(CFLAGS) $(ARCH) $(CHECKS))
WARNINGS := -Wall -Wextra -Wconversion -Wshadow $(if $(WERROR),-Werror)
COMMON := -D_GNU_SOURCE -Iinclude -fPIC -fvisibility=hidden -MMD -MP $(CPPFLAGS) $(CODE_FLAGS)
COMPILE_C := $(CC) -std=c11 $(COMMON) $(WARNINGS) -Wstrict-prototypes -Wmissing-prototypes
COMPILE_CXX := $(CXX) -std=c++17 $(COMMON) $(WARNINGS)
LIB_CFLAGS := $(shell $(PKG_CONFIG) --cflags $(LIB_PACKAGES) 2>/dev/null)
LIB_LIBS := $(or $(shell $(PKG_CONFIG) --libs $(LIB_PACKAGES) 2>/dev/null),$(LIB_PACKAGES:lib%=-l%)) -pthread
# Other people's headers are the system's, so that our warnings do not apply to them.
HARNESS_CFLAGS := -Iharness $(LIB_CFLAGS) $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(HARNESS_PACKAGES) 2>/dev/null))
HARNESS_LIBS = $(shell $(PKG_CONFIG) --libs $(HARNESS_PACKAGES)) $(LIB_LIBS) -ldl -lm

objects = $(patsubst %,$(BUILD)/obj/%.o,$(sort $(1)))
LIB_OBJECTS := $(call objects,$(shell find src -name '*.c'))
HARNESS_OBJECTS := $(call objects,$(filter-out harness/peers/sdsl%,$(shell find harness -mindepth 2 -name '*.c' -o -name '*.cc' 2>/dev/null)))
PEER_OBJECTS := $(call objects,$(wildcard harness/peers/sdsl*.cc))
MODULE := $(if $(filter 1,$(SDSL)),$(BUILD)/share/sapq-sdsl.so)
SHARED_LINKS := $(addprefix $(BUILD)/share/,sweeps plots datasets)

# A tarball has its commit in .commit, which git fills in as it archives.
COMMIT := $(or $(shell test -e .git && git describe --always --dirty --abbrev=12 2>/dev/null),$(shell grep -v Format .commit),unknown)

.PHONY: all lib harness-packages install install-lib uninstall dist clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: harness-packages $(MODULE) $(BUILD)/sapq lib

lib: $(BUILD)/libsapq.a $(BUILD)/libsapq.so

harness-packages:
	@$(PKG_CONFIG) --exists --print-errors $(HARNESS_PACKAGES) || \
		{ echo 'A library is missing: ./run_all.sh deps installs or names all of them. make lib needs none of these.' >&2; exit 1; }

# Rewrites a file only if its text changes, so that a change of flags or commit rebuilds what it touches.
stamp = @mkdir -p $(@D); printf '%s\n' '$(1)' | cmp -s - $@ || printf '%s\n' '$(1)' >$@

$(BUILD)/flags: FORCE
	@printf '\043include <divsufsort64.h>\n' | $(CC) $(CPPFLAGS) $(LIB_CFLAGS) -E - >/dev/null || \
		{ echo 'libdivsufsort is missing: on Debian, install libdivsufsort-dev.' >&2; exit 1; }
	$(call stamp,$(CC) $(CPPFLAGS) $(CODE_FLAGS) $(WARNINGS))

$(BUILD)/cxx: FORCE
	$(call stamp,$(CXX))

$(BUILD)/commit: FORCE
	$(call stamp,$(COMMIT))

$(BUILD)/obj/src/%.c.o: src/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE_C) -Isrc $(LIB_CFLAGS) -c $< -o $@

$(BUILD)/obj/harness/%.c.o: harness/%.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(COMPILE_C) $(HARNESS_CFLAGS) $(DEFINES) -c $< -o $@

$(BUILD)/obj/harness/%.cc.o: harness/%.cc $(BUILD)/flags $(BUILD)/cxx | harness-packages
	@mkdir -p $(@D)
	$(COMPILE_CXX) $(HARNESS_CFLAGS) $(DEFINES) -c $< -o $@

$(BUILD)/obj/harness/bench/record/context.c.o: $(BUILD)/commit
$(BUILD)/obj/harness/bench/record/context.c.o: DEFINES = -DSAPQ_COMMIT='"$(COMMIT)"' -DSAPQ_FLAGS='"$(CODE_FLAGS)"'
# SDSL's headers hold assertions, and debugging information for its templates doubles the time to compile.
$(PEER_OBJECTS): DEFINES = -DNDEBUG -g0

$(BUILD)/libsapq.a: $(LIB_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/libharness.a: $(HARNESS_OBJECTS)
	rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/libsapq.so: $(LIB_OBJECTS)
	$(CC) -shared $(CODE_FLAGS) $(LDFLAGS) -Wl,-soname,$(SONAME) $^ $(LIB_LIBS) -o $@
	ln -sf libsapq.so $(BUILD)/$(SONAME)

# Plug-ins bind to the command's own copy of libsapq. The run path serves those that name libsapq.so as well.
$(BUILD)/sapq: $(call objects,$(wildcard harness/*.c)) $(HARNESS_OBJECTS) $(LIB_OBJECTS) | $(SHARED_LINKS)
	$(CXX) $(CODE_FLAGS) $(LDFLAGS) -rdynamic -Wl,--disable-new-dtags,-rpath,'$$ORIGIN:$$ORIGIN/../lib' $^ $(HARNESS_LIBS) -o $@

$(BUILD)/share/sapq-sdsl.so: $(PEER_OBJECTS) harness/peers/sdsl.map
	@mkdir -p $(@D)
	$(CXX) -shared $(CODE_FLAGS) $(LDFLAGS) -Wl,--version-script=harness/peers/sdsl.map,--wrap=realloc $(PEER_OBJECTS) -lsdsl $(LIB_LIBS) -o $@

$(SHARED_LINKS):
	@mkdir -p $(@D)
	ln -sfnr $(if $(filter sweeps,$(@F)),harness/sweeps,$(@F)) $@

include tests/tests.mk

ROOT = $(DESTDIR)$(PREFIX)
# They keep their folders, so that their links hold.
DOCUMENTS := README.md CHANGELOG.md $(wildcard docs/*.md plots/reference/*.svg results/reference/*.csv results/reference/*.txt results/reference/cells/*.xz examples/*.c examples/*.cc examples/*.ini examples/*.txt)

install-lib: lib
	install -D -m 644 -t '$(ROOT)/include/sapq' include/sapq/*.h
	install -D -m 644 -t '$(ROOT)/lib' $(BUILD)/libsapq.a
	install -m 755 $(BUILD)/libsapq.so '$(ROOT)/lib/$(SONAME)'
	ln -sf $(SONAME) '$(ROOT)/lib/libsapq.so'
	install -d '$(ROOT)/lib/pkgconfig' '$(ROOT)/lib/cmake/sapq'
	{ printf 'prefix=%s\n' '$(PREFIX)'; sed 's/@VERSION@/$(VERSION)/' sapq.pc.in; } >'$(ROOT)/lib/pkgconfig/sapq.pc'
	for name in sapq-config sapq-config-version; do \
		sed 's/@VERSION@/$(VERSION)/; s/@SONAME@/$(SONAME)/' $$name.cmake.in >'$(ROOT)/lib/cmake/sapq/'$$name.cmake || exit; done

install: all install-lib
	install -D -m 755 -t '$(ROOT)/bin' $(BUILD)/sapq
	$(if $(MODULE),install -D -m 755 -t '$(ROOT)/lib/sapq' $(MODULE))
	install -d '$(ROOT)/share/man/man1'
	{ printf '.ds prefix %s\n' '$(PREFIX)'; grep -v '^\.ds prefix' docs/sapq.1; } >'$(ROOT)/share/man/man1/sapq.1'
	for file in $(DOCUMENTS); do install -D -m 644 $$file '$(ROOT)/share/doc/sapq/'$$file || exit; done
	install -D -m 644 -t '$(ROOT)/share/sapq/sweeps' harness/sweeps/*.ini
	install -D -m 644 -t '$(ROOT)/share/sapq/plots' plots/*.gp plots/*.js
	install -D -m 644 -t '$(ROOT)/share/sapq/datasets' datasets/manifest.ini datasets/fetch.sh

uninstall:
	cd '$(ROOT)' && rm -rf bin/sapq include/sapq lib/libsapq.* lib/sapq lib/pkgconfig/sapq.pc lib/cmake/sapq share/man/man1/sapq.1 share/doc/sapq share/sapq

dist:
	git archive --prefix=sapq-$(VERSION)/ -o sapq-$(VERSION).tar.gz HEAD

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
