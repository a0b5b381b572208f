# `make` builds build/panto and installs nothing. `make help` lists the other targets.

PREFIX ?= /usr/local
SYSTEM_WIDE := $(filter /usr /usr/local,$(PREFIX))
SYSCONFDIR ?= $(if $(SYSTEM_WIDE),/etc,$(PREFIX)/etc)
CFLAGS ?= -O2 -g
PYTHON ?= /usr/bin/python3
# SANITIZE=address (with UBSan), thread or fuzzer builds into a folder of that name in build/.
SANITIZE ?=
BUILD := build$(if $(SANITIZE),/$(SANITIZE))

LIBRARIES := ncursesw caca libgphoto2 libserialport inih libjpeg libpng geos cminpack \
	sqlite3 jansson expat
SANITIZE_address := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZE_thread := -fsanitize=thread
SANITIZE_fuzzer := $(SANITIZE_address) -fsanitize=fuzzer-no-link
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat-security

# Looked up once, and only when needed: `make demo` may have yet to install pkg-config.
once = $(eval $(1) := $$(shell $(2)))$($(1))
LIBRARY_CFLAGS = $(call once,LIBRARY_CFLAGS,pkg-config --cflags $(LIBRARIES) \
	| sed 's/-I/-isystem /g')
LIBRARY_LIBS = $(call once,LIBRARY_LIBS,pkg-config --libs $(LIBRARIES))
LANGUAGE = -std=c11 -D_GNU_SOURCE -Isrc -Itests -I$(BUILD)/generated $(LIBRARY_CFLAGS)
CODE = -pthread -fno-math-errno -ftree-vectorize $(CFLAGS) $(SANITIZE_$(SANITIZE))
COMPILE = $(CC) $(LANGUAGE) $(CPPFLAGS) $(WARNINGS) $(CODE) -MMD -MP
LINK = $(CC) $(CODE) $(LDFLAGS) -Wl,--as-needed
LIBS = $(LIBRARY_LIBS) -lm

SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))

.PHONY: all clean help demo packages FORCE
.DELETE_ON_ERROR:
.SECONDARY:
MAKEFLAGS += --no-builtin-rules --no-print-directory

all: $(BUILD)/panto ## build the program

# Every core, unless the caller has chosen.
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

packages: ## install the Debian packages that the build needs
	@share/system/install-packages build

demo: packages ## install what is missing, build, and run on a simulated machine
	@$(MAKE) $(JOBS) all
	@$(BUILD)/panto demo

$(BUILD)/panto: $(call objects,src/cli/main.c) $(BUILD)/libpanto.a
	@echo "  LINK  $@"
	@$(LINK) -o $@ $^ $(LIBS)

$(BUILD)/libpanto.a: $(call objects,$(filter-out src/cli/main.c,$(SOURCES))) $(BUILD)/sources
	@rm -f $@ && $(AR) rcsT $@ $(filter %.o,$^)

GENERATED := $(addprefix $(BUILD)/generated/,commands.def jobs.def procedures.def views.def paths.h)

$(BUILD)/objects/%.o: %.c $(BUILD)/flags | $(GENERATED)
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(COMPILE) $(if $(WERROR),-Werror) -c -o $@ $<

# These files are touched only when their words change, so that what depends on them is remade.
record = @mkdir -p $(@D); printf '%s\n' $(1) | cmp -s - $@ || printf '%s\n' $(1) > $@
# $(call entries,FOLDER,PATTERN): the files of that name, in any room of the folder.
entries = $(foreach name,$(sort $(patsubst $(2),%,$(filter $(2),$(notdir \
	$(filter src/$(1)/%,$(SOURCES)))))),'ENTRY($(name))')

$(BUILD)/flags: FORCE
	@pkg-config --exists $(LIBRARIES) || { \
		echo "Libraries are missing: 'make packages' installs them." >&2; exit 1; }
	$(call record,$(COMPILE) $(LDFLAGS))
$(BUILD)/sources: FORCE
	$(call record,$(SOURCES))
$(BUILD)/generated/paths.h: FORCE
	$(call record,'#define PANTO_SYSCONFDIR "$(SYSCONFDIR)"')
$(BUILD)/generated/commands.def: FORCE
	$(call record,$(call entries,cli,cmd_%.c))
$(BUILD)/generated/jobs.def: FORCE
	$(call record,$(call entries,job,%_job.c))
$(BUILD)/generated/procedures.def: FORCE
	$(call record,$(call entries,station,%_procedure.c))
$(BUILD)/generated/views.def: FORCE
	$(call record,$(call entries,tui,%_view.c))

clean: ## remove build/
	rm -rf build

help: ## list these targets
	@sed -n 's/^\([a-z%-]*\):.*## /\1\t/p' Makefile tests/*.mk share/*/*.mk | expand -t 16

include tests/tests.mk
include share/system/install.mk

-include $(wildcard $(BUILD)/objects/*/*/*.d $(BUILD)/objects/*/*/*/*.d)
