# Installing, packaging, and the pages made from the program's own tables. Included by the Makefile.

VERSION := $(shell sed -n 's/.*PANTO_VERSION "\(.*\)"/\1/p' src/base/version.h)
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
STATEDIR ?= /var/lib/panto
SETTINGS := $(DESTDIR)$(SYSCONFDIR)/panto
MAN_PAGES := $(BUILD)/man/panto.1 $(BUILD)/man/panto.ini.5
FILL_IN := sed 's|@BINDIR@|$(BINDIR)|g; s|@SYSCONFDIR@|$(SYSCONFDIR)|g; s|@VERSION@|$(VERSION)|g'

.PHONY: install uninstall deb reference

$(BUILD)/man/tables: $(call objects,share/man/tables.c) $(BUILD)/libpanto.a
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LIBS)

$(MAN_PAGES): $(BUILD)/man/%: share/man/% $(BUILD)/man/tables $(BUILD)/generated/paths.h
	@$(BUILD)/man/tables $* > $@.table
	@$(FILL_IN) $< | sed -e '/^@TABLE@$$/{r $@.table' -e 'd}' > $@

reference: $(BUILD)/panto ## remake conf/panto.ini from the table of settings
	@$(BUILD)/panto -c /dev/null settings --reference > conf/panto.ini

# A system-wide station keeps its state where the whole group finds it.
$(BUILD)/panto.ini: conf/panto.ini FORCE
	@sed '$(if $(SYSTEM_WIDE),s|^;state_dir =.*|state_dir = $(STATEDIR)|)' $< > $@

install: $(BUILD)/panto $(MAN_PAGES) $(BUILD)/panto.ini ## install under DESTDIR and PREFIX; edited settings are kept
	install -D -m 755 $(BUILD)/panto "$(DESTDIR)$(BINDIR)/panto"
	install -D -m 644 $(BUILD)/man/panto.1 "$(DESTDIR)$(DATADIR)/man/man1/panto.1"
	install -D -m 644 $(BUILD)/man/panto.ini.5 "$(DESTDIR)$(DATADIR)/man/man5/panto.ini.5"
	install -D -m 644 share/system/panto.bash "$(DESTDIR)$(DATADIR)/bash-completion/completions/panto"
	install -D -m 644 -t "$(DESTDIR)$(DATADIR)/doc/panto" CHANGELOG.md share/doc/*
	install -D -m 755 -t "$(DESTDIR)$(DATADIR)/panto" share/system/add-station-user
	install -D -m 644 -t "$(DESTDIR)$(UDEVDIR)" share/system/70-panto.rules
	$(FILL_IN) share/system/panto.service > $(BUILD)/panto.service
	install -D -m 644 -t "$(DESTDIR)$(UNITDIR)" $(BUILD)/panto.service
	@for file in $$(cd conf && find . -type f); do \
		install -D -m 644 conf/$$file "$(DESTDIR)$(DATADIR)/panto/conf/$$file" || exit; done
	@test -e "$(SETTINGS)/panto.ini" || install -D -m 644 $(BUILD)/panto.ini "$(SETTINGS)/panto.ini"
	@for file in $(patsubst conf/%,%,$(wildcard conf/recipes/*)); do \
		test -e "$(SETTINGS)/$$file" || install -D -m 644 conf/$$file "$(SETTINGS)/$$file" || exit; done
	$(if $(DESTDIR),,$(if $(SYSTEM_WIDE),share/system/add-station-user "$(SETTINGS)" "$(STATEDIR)"))

uninstall: $(BUILD)/panto.ini ## remove what install put there, except edited settings and the station's state
	rm -f "$(DESTDIR)$(BINDIR)/panto" "$(DESTDIR)$(DATADIR)/man/man1/panto.1" \
		"$(DESTDIR)$(DATADIR)/man/man5/panto.ini.5" \
		"$(DESTDIR)$(DATADIR)/bash-completion/completions/panto" \
		"$(DESTDIR)$(UDEVDIR)/70-panto.rules" "$(DESTDIR)$(UNITDIR)/panto.service"
	rm -rf "$(DESTDIR)$(DATADIR)/panto" "$(DESTDIR)$(DATADIR)/doc/panto"
	@! cmp -s $(BUILD)/panto.ini "$(SETTINGS)/panto.ini" || rm "$(SETTINGS)/panto.ini"
	@for file in $(patsubst conf/%,%,$(wildcard conf/recipes/*)); do \
		! cmp -s conf/$$file "$(SETTINGS)/$$file" || rm "$(SETTINGS)/$$file"; done
	@rmdir "$(SETTINGS)/recipes" "$(SETTINGS)" 2>/dev/null || test ! -d "$(SETTINGS)" || \
		echo "Kept the edited settings in $(SETTINGS)"

deb: ## build a Debian package in build/
	@share/system/install-packages build deb
	@rm -rf $(BUILD)/package
	@umask 022 && $(MAKE) -s $(JOBS) install DESTDIR=$(abspath $(BUILD))/package PREFIX=/usr \
		SYSCONFDIR=/etc UNITDIR=/lib/systemd/system UDEVDIR=/lib/udev/rules.d
	@share/debian/build $(BUILD)/package $(VERSION) $(BUILD)
