# make            the library, in target/release
# make demo       solves a job from C, prints the layout and writes its report
# make test       every check; each test-* target below also runs alone
# make install    into PREFIX, with DESTDIR and LIBDIR; `make uninstall` undoes it
# make dist       a relocatable archive, in target/dist
# make nuget      the .NET package, in target/dist; CROSS="windows arm64" adds those libraries
# make gateway    serves the solver over Modbus TCP; options go in ARGS
# make bench           times the pricing knapsack and the fit test
# make measure-hosts   times a poll, a cancel and the gateway's answers during a solve
# make fuzz       runs each fuzzer for FUZZ_SECONDS of processor time, from FUZZ_SEED
# make generate   rewrites the files that are made from the C API
# make windows, make arm64   cross-build; test-windows and test-arm64 also run the C tests under Wine or QEMU

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
export CARGO_TARGET_DIR := $(CURDIR)/target
export TOOLS ?= $(CURDIR)/target/tools
WINDOWS := target/cross/x86_64-pc-windows-gnu/release
ARM64 := target/cross/aarch64-unknown-linux-gnu/release
PYTHON_TOOLS := $(TOOLS)/python/bin

# The C programs are built in OUT against the library in LIB. The cross targets set these.
LIB := target/release
OUT := target/c
EXE :=
RUN :=
LIBRARY_FILE := librectplan.so
LINK := -L$(LIB) -lrectplan -Wl,-rpath,$(abspath $(LIB)) -pthread -lm
LINK_LOADER := -pthread -ldl -lm
MEMCHECK := valgrind -q --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=all --show-leak-kinds=all --fair-sched=yes \
	--suppressions=tests/c/valgrind.supp
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
C99 = $(CC) -std=c99 $(WARNINGS) -O2 -g -Iinclude $(CFLAGS)
CXX17 = $(CXX) -std=c++17 $(WARNINGS) -O2 -g -Iinclude $(CXXFLAGS)
HEADERS := $(wildcard include/* tests/c/*.h)

# Lints, tests and the library all use the release profile, so HiGHS is built once. Only our own crate
# is compiled again for the tests, with its assertions on.
CARGO_TEST := cargo test --release --locked --config profile.release.package.rectplan.debug-assertions=true \
	--config profile.release.package.rectplan.overflow-checks=true

.PHONY: bench fuzz library demo gateway generate install uninstall dist nuget windows arm64 clean measure-hosts run-c-tests \
	test test-tools test-lint test-rust test-c test-exports test-files test-install test-dotnet test-gateway \
	test-windows test-arm64
.NOTPARALLEL:

library:
	@tools/need build
	cargo build --release --locked

demo: library $(OUT)/demo
	@$(OUT)/demo target/demo.html

gateway: library $(OUT)/gateway
	@exec $(OUT)/gateway $(ARGS)

generate:
	@tools/need build
	RECTPLAN_GENERATE=1 cargo test --release --test generated

# Under sudo there is often no cargo, and the library that `make` built is installed as it is.
install: $(if $(shell command -v cargo 2>/dev/null),library)
	packaging/install "$(VERSION)" "$(DESTDIR)" "$(PREFIX)" "$(LIBDIR)"

uninstall:
	packaging/install --undo "$(VERSION)" "$(DESTDIR)" "$(PREFIX)" "$(LIBDIR)"

DIST := rectplan-$(VERSION)-linux-$(shell uname -m)
dist: library
	rm -rf target/dist/$(DIST)
	packaging/install "$(VERSION)" target/dist "/$(DIST)" "/$(DIST)/lib"
	packaging/notices >target/dist/$(DIST)/share/doc/rectplan/THIRD-PARTY-NOTICES.txt
	tar -C target/dist --owner=0 --group=0 -czf target/dist/$(DIST).tar.gz $(DIST)

RUNTIMES := $(CURDIR)/target/dotnet/runtimes
nuget: library $(CROSS)
	@tools/need dotnet
	rm -rf target/dotnet
	install -Dt $(RUNTIMES)/linux-$(if $(filter aarch64,$(shell uname -m)),arm64,x64)/native $(LIB)/librectplan.so
	$(if $(filter windows,$(CROSS)),install -Dt $(RUNTIMES)/win-x64/native $(WINDOWS)/rectplan.dll)
	$(if $(filter arm64,$(CROSS)),install -Dt $(RUNTIMES)/linux-arm64/native $(ARM64)/librectplan.so)
	packaging/notices >target/dotnet/THIRD-PARTY-NOTICES.txt
	tools/dotnet pack bindings/dotnet/Rectplan -v quiet --artifacts-path target/dotnet -o target/dist \
		-p:Version=$(VERSION) -p:Runtimes=$(RUNTIMES)

windows arm64:
	@tools/need build $@
	tools/cross-build $@

clean:
	rm -rf target

test: test-tools test-lint test-rust test-c test-exports test-files test-gateway test-dotnet test-install
	@echo "All checks passed."

# Everything at once, so that a missing tool shows before the long build.
test-tools:
	@tools/need build python shellcheck valgrind modbus dotnet mono pkg-config git chromium

test-lint:
	@tools/need build python shellcheck
	cargo fmt --check
	rustfmt --check --edition 2024 tests/install/user.rs
	cargo clippy --release --locked --all-targets -- -D warnings
	$(PYTHON_TOOLS)/ruff check --no-cache --extend-exclude target --line-length 120 .
	$(PYTHON_TOOLS)/ruff format --no-cache --extend-exclude target --line-length 120 --check --quiet .
	$(PYTHON_TOOLS)/mypy --strict --untyped-calls-exclude pymodbus --cache-dir target/mypy c_examples
	shellcheck $$(grep -rl '^#!/bin/sh' .ci tools packaging tests bindings)

test-rust:
	@tools/need build
	$(CARGO_TEST)

test-c: library
	@tools/need valgrind
	$(C99) -fsyntax-only -x c include/rectplan.h
	$(CXX) -std=c++11 $(WARNINGS) -fsyntax-only -x c++ include/rectplan.h
	$(C99) -fsyntax-only -nostdinc -x c include/rectplan_labview.h
	@$(MAKE) --no-print-directory run-c-tests

test-exports: library
	tests/abi/exports $(LIB)/librectplan.so

test-files: library
	@tools/need python chromium
	$(PYTHON_TOOLS)/python -B -m unittest discover -s tests/files

test-gateway: library $(OUT)/gateway
	@tools/need python
	$(PYTHON_TOOLS)/python -B tests/gateway/test_gateway.py $(OUT)/gateway

test-dotnet: nuget
	@tools/need mono
	bindings/dotnet/Tests/run $(VERSION)

test-install: dist
	@tools/need pkg-config git
	tests/install/run $(VERSION) target/dist/$(DIST).tar.gz

FUZZ_SECONDS ?= 600
FUZZ_SEED ?= 1
fuzz: library $(OUT)/fuzz_calls
	$(OUT)/fuzz_calls $(FUZZ_SECONDS)s $(FUZZ_SEED)
	FUZZ_SECONDS=$(FUZZ_SECONDS) FUZZ_SEED=$(FUZZ_SEED) $(CARGO_TEST) --test fuzz -- --test-threads 1 --nocapture

bench:
	cargo test --release --locked --lib benches -- --ignored --nocapture --test-threads 1

measure-hosts: library $(OUT)/measure_poll $(OUT)/gateway
	@tools/need python
	$(OUT)/measure_poll
	$(PYTHON_TOOLS)/python -B tests/gateway/test_gateway.py $(OUT)/gateway --latency

test-windows: windows
	@$(MAKE) --no-print-directory run-c-tests LIB=$(WINDOWS) OUT=target/c-windows EXE=.exe LIBRARY_FILE=rectplan.dll \
		CC=x86_64-w64-mingw32-gcc-posix CXX=x86_64-w64-mingw32-g++-posix MEMCHECK= RUN="tools/wine $(WINDOWS)" \
		LINK="$(WINDOWS)/librectplan.dll.a -static -pthread" LINK_LOADER="-static -pthread"

test-arm64: arm64
	@$(MAKE) --no-print-directory run-c-tests LIB=$(ARM64) OUT=target/c-arm64 \
		CC=aarch64-linux-gnu-gcc CXX=aarch64-linux-gnu-g++ MEMCHECK= RUN="qemu-aarch64 -L /usr/aarch64-linux-gnu"

# Each program must end well, print its last line, and print nothing to stderr: see tests/c/expect.
C_PROGRAMS := minimal demo order nesting test_handles test_job test_plan test_background test_host test_labview \
	test_files test_cpp fuzz_calls first_release
run-c-tests: $(C_PROGRAMS:%=$(OUT)/%$(EXE))
	@tests/c/expect "part 1 at" $(MEMCHECK) $(RUN) $(OUT)/minimal$(EXE)
	@tests/c/expect "The report is in" $(MEMCHECK) $(RUN) $(OUT)/demo$(EXE) $(OUT)/demo.html
	@tests/c/expect '"status":"optimal"' $(MEMCHECK) $(RUN) $(OUT)/order$(EXE) c_examples/order.json
	@tests/c/expect "left for the next sheet" $(MEMCHECK) $(RUN) $(OUT)/nesting$(EXE)
	@for test in test_handles test_job test_plan test_background test_files test_cpp first_release; do \
		tests/c/expect passed $(MEMCHECK) $(RUN) $(OUT)/$$test$(EXE) || exit; done
	@tests/c/expect passed $(MEMCHECK) $(RUN) $(OUT)/fuzz_calls$(EXE) 1500 0
	@tests/c/expect passed $(RUN) $(OUT)/fuzz_calls$(EXE) 40000 1
	@tests/c/expect passed $(RUN) $(OUT)/test_host$(EXE)
	@tests/c/expect passed $(RUN) $(OUT)/test_labview$(EXE) $(LIB)/$(LIBRARY_FILE)

vpath %.c c_examples tests/c
vpath %.cpp c_examples tests/c

$(OUT)/%$(EXE): %.c $(HEADERS) | $(OUT)
	$(C99) $< -o $@ $(LINK)

$(OUT)/%$(EXE): %.cpp $(HEADERS) | $(OUT)
	$(CXX17) $< -o $@ $(LINK)

$(OUT)/test_labview$(EXE): tests/c/test_labview.c $(HEADERS) | $(OUT)
	$(C99) $< -o $@ $(LINK_LOADER)

# It carries its own declarations, as a program that was built long ago does.
$(OUT)/first_release$(EXE): tests/abi/first_release.c | $(OUT)
	$(CC) -std=c99 $(WARNINGS) $< -o $@ $(LINK)

$(OUT)/gateway: $(wildcard c_examples/gateway/*.[ch]) $(HEADERS) | $(OUT)
	@tools/need modbus
	$(C99) $(filter %.c,$^) -o $@ $(LINK) $$(pkg-config --cflags --libs libmodbus)

$(OUT):
	mkdir -p $@

include benches/benches.mk
