# Tests, benchmarks, fuzzing and lint. Included by the Makefile.

names = $(basename $(notdir $(sort $(wildcard $(1)))))
UNIT_SOURCES := $(wildcard tests/unit/*/test_*.c)
UNIT_TESTS := $(addprefix $(BUILD)/tests/,$(call names,$(UNIT_SOURCES)))
TEST_TOOLS := $(addprefix $(BUILD)/tests/,$(call names,tests/tools/*.c))
PRELOADS := $(patsubst %,$(BUILD)/tests/%.so,$(call names,tests/preload/*.c))
# In the order of share/doc/figures.md.
BENCHES := accuracy calibration marks photo dye library controller screen trace cut nest relief digitize soak
FUZZERS := $(patsubst fuzz_%,%,$(call names,tests/fuzz/fuzz_*.c))
TEST_LIBRARIES := $(BUILD)/libsupport.a $(BUILD)/libpanto.a
SECONDS ?= 600

.PHONY: test test-programs thread-programs check check-unit check-system check-threads bench fuzz format lint

$(BUILD)/libsupport.a: $(call objects,$(wildcard tests/support/*.c tests/support/*/*.c))
	@rm -f $@ && $(AR) rcsT $@ $^

define link_test
	@mkdir -p $(@D)
	@$(LINK) $(1) -o $@ $^ $(LIBS) -lcmocka
endef

$(foreach source,$(UNIT_SOURCES),$(eval \
	$(BUILD)/tests/$(call names,$(source)): $(call objects,$(source)) $(TEST_LIBRARIES)))
$(UNIT_TESTS):
	$(call link_test)
$(BUILD)/tests/bench_%: $(BUILD)/objects/tests/bench/bench_%.o $(TEST_LIBRARIES)
	$(call link_test)
$(BUILD)/tests/fuzz_%: $(BUILD)/objects/tests/fuzz/fuzz_%.o $(TEST_LIBRARIES)
	$(call link_test,-fsanitize=fuzzer)
$(TEST_TOOLS): $(BUILD)/tests/%: $(BUILD)/objects/tests/tools/%.o $(TEST_LIBRARIES)
	$(call link_test)

# Never sanitized: a preload comes before the sanitizer's runtime.
$(BUILD)/tests/%.so: tests/preload/%.c
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) $(WARNINGS) $(CFLAGS) -shared -fPIC -o $@ $< -ldl

test-programs: $(BUILD)/panto $(UNIT_TESTS) $(TEST_TOOLS) $(PRELOADS)

# A sanitizer's usual exit status, 1, would pass for a refusal.
TEST_ENVIRONMENT = PANTO_BUILD=$(abspath $(BUILD)) PYTHONDONTWRITEBYTECODE=1 \
	ASAN_OPTIONS=verify_asan_link_order=0:allocator_may_return_null=1:exitcode=86 \
	UBSAN_OPTIONS=exitcode=86 TSAN_OPTIONS=halt_on_error=1 \
	LSAN_OPTIONS=suppressions=$(abspath tests/leaks.supp):print_suppressions=0
# Most system tests wait for a terminal or a simulated machine, so they share the cores.
WORKERS_PER_CORE := $(if $(SANITIZE),2,3)
PYTEST = $(PYTHON) -m pytest -q -rfEs -p no:cacheprovider -n $(shell echo $$(($(WORKERS_PER_CORE) * $$(nproc)))) \
	$(PYTEST_FLAGS)

test: ## install what is missing, build, and run the tests
	@share/system/install-packages build test
	@$(MAKE) $(JOBS) test-programs
	@$(MAKE) -j1 check

check: check-unit check-system ## run the tests, installing nothing

check-unit: test-programs
	@$(TEST_ENVIRONMENT) tests/run-units $(UNIT_TESTS)

check-system: test-programs
	@$(TEST_ENVIRONMENT) $(PYTEST) tests/system

THREADED_TESTS := $(filter $(addprefix %/test_,base camera camera_folder camera_dials \
	camera_command library),$(UNIT_TESTS)) \
	$(filter $(BUILD)/tests/test_station%,$(UNIT_TESTS))

thread-programs: $(BUILD)/panto $(THREADED_TESTS) $(TEST_TOOLS) $(PRELOADS)

check-threads: thread-programs ## with SANITIZE=thread: the tests that run threads
	@$(TEST_ENVIRONMENT) tests/run-units $(THREADED_TESTS)
	@$(TEST_ENVIRONMENT) $(PYTEST) $(wildcard tests/system/test_station*.py tests/system/test_send.py)

bench: ## run every benchmark, and write build/figures.md as share/doc/figures.md was written
	@share/system/install-packages build test bench
	@$(MAKE) $(JOBS) test-programs
	@tests/bench/figures $(BENCHES) > build/figures.md
	@cat build/figures.md

bench-%: $(BUILD)/panto $(TEST_TOOLS) $(PRELOADS) FORCE ## run one benchmark
	@$(if $(wildcard tests/bench/bench_$*.c), \
		$(MAKE) -s $(BUILD)/tests/bench_$* >&2 && $(TEST_ENVIRONMENT) $(BUILD)/tests/bench_$*, \
		$(TEST_ENVIRONMENT) $(PYTHON) tests/bench/bench_$*.py)

fuzz: $(addprefix fuzz-,$(FUZZERS)) ## fuzz every parser for SECONDS each (needs clang)

fuzz-%: FORCE ## fuzz one parser
	@$(MAKE) -s SANITIZE=fuzzer CC=clang CFLAGS='-O1 -g' build/fuzzer/tests/fuzz_$*
	@mkdir -p build/fuzzer/corpus/$*
	build/fuzzer/tests/fuzz_$* -max_total_time=$(SECONDS) -timeout=25 -print_final_stats=1 \
		-verbosity=0 -artifact_prefix=build/fuzzer/$*- build/fuzzer/corpus/$* \
		$(wildcard tests/fuzz/seeds/$*)

FILES ?= $(wildcard src/*/*.[ch] src/*/*/*.[ch] share/*/*.c tests/*/*.[ch] tests/*/*/*.[ch]) \
	$(wildcard tests/*/*.py) $(shell find .ci share tests -type f -perm -u+x ! -name '*.py') share/system/panto.bash

format: ## format the C files, or those in FILES
	@clang-format -i $(filter %.c %.h,$(FILES))

lint: $(GENERATED) ## check format, includes and lint, of all files or those in FILES
	@tests/lint $(FILES) -- $(LANGUAGE)
