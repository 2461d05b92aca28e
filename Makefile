# `make demo` and `make test` are the place to start. docs/development.md explains the rest.

CARGO ?= cargo
PYTHON ?= python3
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
CFLAGS ?= -O2 -Wall -Wextra -Werror

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE := $(TARGET)/release
VENV := .venv/bin
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# The ABI only grows, so this never changes.
ABI := 0

ifeq ($(shell uname -s),Darwin)
SHARED := libcircpm.dylib
SONAME := libcircpm.$(ABI).dylib
VERSIONED := libcircpm.$(VERSION).dylib
SONAME_FLAG := -Wl,-install_name,@rpath/$(SONAME)
PRIVATE_LIBS := -lm
else
SHARED := libcircpm.so
SONAME := libcircpm.so.$(ABI)
VERSIONED := libcircpm.so.$(VERSION)
SONAME_FLAG := -Wl,-soname,$(SONAME)
PRIVATE_LIBS := -lpthread -ldl -lm
endif

.PHONY: all demo install dist test test-rust test-python lint valgrind check-install soak fuzz bench test-arm header abi

all: $(TARGET)/stage/built $(TARGET)/stage/THIRD-PARTY-NOTICES

# A file, so that `sudo make install` after `make` needs no cargo.
$(TARGET)/stage/built: Cargo.toml Cargo.lock build.rs cli/Cargo.toml $(shell find src cli/src -name '*.rs')
	mkdir -p $(@D)
	CIRCPM_SONAME_FLAG=$(SONAME_FLAG) $(CARGO) build --locked --release --package circpm --package circpm-cli --no-default-features
	cp $(RELEASE)/$(SHARED) $(RELEASE)/libcircpm.a $(RELEASE)/circpm $(@D)
	ln -sf $(SHARED) $(RELEASE)/$(SONAME)
	touch $@

demo: all
	$(CC) $(CFLAGS) -Iinclude examples_c/stream.c $(TARGET)/stage/libcircpm.a $(PRIVATE_LIBS) -o $(TARGET)/stream
	@echo "--- Find a plasmid in an assembly, wherever it was cut open"
	$(TARGET)/stage/circpm search -f data/plasmid.gb -k 2% data/assembly.fa
	@echo "--- Check three clones against their design"
	$(TARGET)/stage/circpm diff data/design.gb data/clones.fa
	@echo "--- Turn the orangutan's mitochondrial genome to the human origin"
	$(TARGET)/stage/circpm rotate --reference data/MT-human.fa data/MT-orang.fa -o $(TARGET)/turned.fa
	@echo "--- Trim an overlap and a dimer to one lap"
	$(TARGET)/stage/circpm trim -q data/draft.fa -o $(TARGET)/trimmed.fa --table -
	@echo "--- Cluster the clones and an unrelated plasmid"
	$(TARGET)/stage/circpm cluster --max 5% data/clones.fa data/plasmid.gb
	@echo "--- From C: the first 38 bases of the human mitochondrial genome, rotated (start, end, distance)"
	$(TARGET)/stream

$(TARGET)/stage/THIRD-PARTY-NOTICES: Cargo.toml Cargo.lock cli/Cargo.toml scripts/notices.py $(wildcard packaging/notices/*)
	mkdir -p $(@D)
	$(PYTHON) scripts/notices.py $@

# The fifth byte of an ELF file is 1 if it is 32-bit. Darwin has only 64-bit libraries.
POINTER_BYTES = $(if $(filter 1,$(shell od -An -tu1 -j4 -N1 $(TARGET)/stage/$(SHARED))),4,8)

# The package files find the rest from their own place, so an installed tree can be moved.
relative = $(or $(shell $(PYTHON) -c 'import os, sys; print(os.path.relpath(*sys.argv[1:]))' '$(1)' '$(2)'), \
	$(error make install needs $(PYTHON)))
FILL = sed -e 's|@VERSION@|$(VERSION)|; s|@SONAME@|$(SONAME)|; s|@VERSIONED@|$(VERSIONED)|' \
	-e 's|@POINTER_BYTES@|$(POINTER_BYTES)|' \
	-e 's|@PRIVATE_LIBS@|$(PRIVATE_LIBS)|; s|@LIB_TO_INCLUDE@|$(call relative,$(INCLUDEDIR),$(LIBDIR))|'

install: lib = $(DESTDIR)$(LIBDIR)
install: share = $(DESTDIR)$(DATADIR)
install: circpm = $(TARGET)/stage/circpm
install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)/circpm" "$(lib)/pkgconfig" "$(lib)/cmake/circpm" \
		"$(share)/man/man1" "$(share)/doc/circpm" "$(share)/bash-completion/completions" \
		"$(share)/zsh/site-functions" "$(share)/fish/vendor_completions.d"
	install -m 644 include/circpm.h include/circpm.hpp "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 include/circpm/*.hpp "$(DESTDIR)$(INCLUDEDIR)/circpm"
	install -m 755 $(TARGET)/stage/$(SHARED) "$(lib)/$(VERSIONED)"
	ln -sf $(VERSIONED) "$(lib)/$(SONAME)"
	ln -sf $(SONAME) "$(lib)/$(SHARED)"
	install -m 644 $(TARGET)/stage/libcircpm.a "$(lib)"
	install -m 755 $(circpm) "$(DESTDIR)$(BINDIR)"
	install -m 644 README.md LICENSE-APACHE LICENSE-MIT $(TARGET)/stage/THIRD-PARTY-NOTICES "$(share)/doc/circpm"
	umask 022 && $(FILL) packaging/circpm.pc.in > "$(lib)/pkgconfig/circpm.pc" && \
		$(FILL) packaging/circpm-config.cmake.in > "$(lib)/cmake/circpm/circpm-config.cmake" && \
		$(FILL) packaging/circpm-config-version.cmake.in > "$(lib)/cmake/circpm/circpm-config-version.cmake" && \
		$(circpm) man > "$(share)/man/man1/circpm.1" && \
		$(circpm) completions bash > "$(share)/bash-completion/completions/circpm" && \
		$(circpm) completions zsh > "$(share)/zsh/site-functions/_circpm" && \
		$(circpm) completions fish > "$(share)/fish/vendor_completions.d/circpm.fish"

dist: name = circpm-$(VERSION)-$(shell uname -sm | tr 'A-Z ' 'a-z-')
dist: all
	rm -rf $(TARGET)/dist && mkdir -p dist
	$(MAKE) install DESTDIR=$(TARGET)/dist BINDIR=/$(name)/bin LIBDIR=/$(name)/lib \
		INCLUDEDIR=/$(name)/include DATADIR=/$(name)/share
	tar -C $(TARGET)/dist -czf dist/$(name).tar.gz $(name)

test: test-rust test-python

test-rust:
	$(CARGO) test --locked --workspace

$(VENV)/ready: python/requirements-test.txt
	$(PYTHON) -m venv .venv
	$(VENV)/pip install --quiet -r $<
	touch $@

test-python: $(VENV)/ready
	$(CARGO) build --locked --workspace --lib --bins --test c_abi
	$(VENV)/python scripts/abi_record.py check $(TARGET)/debug/$(SHARED)
	CIRCPM_LIBRARY=$(TARGET)/debug/$(SHARED) PYTHONPATH=$(CURDIR)/python $(VENV)/pytest -q

lint: $(VENV)/ready
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(VENV)/ruff check
	$(VENV)/ruff format --check
	$(VENV)/mypy
	$(CC) -std=gnu99 -fsyntax-only -Wall -Wextra -Werror -Iinclude c_tests/*.c examples_c/*.c examples_c/htslib/*.c

valgrind:
	CIRCPM_TEST_RUNNER="valgrind --quiet --error-exitcode=1 --leak-check=full --show-leak-kinds=definite,indirect \
		--errors-for-leak-kinds=definite,indirect" $(CARGO) test --locked --workspace --test c_abi c_tests

check-install:
	scripts/check-install

# A million cases, a quarter on each x86 path. Where the CPU lacks one, the best that it has runs instead.
soak:
	$(CARGO) test --locked --release --workspace --test differential --no-run
	printf '%s\n' avx512 0..250000 avx2 250000..500000 sse4.2 500000..750000 portable 750000..1000000 | xargs -n 2 -P 4 \
		sh -c 'CIRCPM_CPU=$$0 CIRCPM_SOAK_SEEDS=$$1 $(CARGO) test -q --release --workspace --test differential soak -- --ignored --nocapture'

FUZZ_SECONDS ?= 600
fuzz:
	for target in $$($(CARGO) fuzz list); do \
		$(CARGO) fuzz run --sanitizer none --codegen-units 16 $$target -- -max_total_time=$(FUZZ_SECONDS) || exit 1; done

BENCH ?= compare.py
# sassy is built for this CPU, as its authors advise. circpm is the ordinary release build.
bench: all
	RUSTFLAGS="-C target-cpu=native" $(CARGO) build --release --manifest-path benches/peers/Cargo.toml --target-dir target/peers
	$(CC) $(CFLAGS) -shared -fPIC -Iinclude benches/peers/calls.c -L$(RELEASE) -Wl,-rpath,$(RELEASE) -lcircpm -ledlib -o target/peers/calls.so
	CIRCPM_LIBRARY=$(RELEASE)/$(SHARED) PYTHONPATH=python $(PYTHON) benches/$(BENCH)

test-arm:
	scripts/test-arm

header:
	out=$$($(CARGO) check --lib --message-format=json-render-diagnostics | grep '"reason":"build-script-executed"' | \
		grep '/build/circpm-[0-9a-f]*/out"' | sed 's/.*"out_dir":"\([^"]*\)".*/\1/') && cp "$$out/circpm.h" include/circpm.h

abi:
	$(CARGO) build --lib
	$(PYTHON) scripts/abi_record.py add $(TARGET)/debug/$(SHARED)
