# make bench-paper                   the paper's comparison: P1, P2, P3, `paper` and `auto` on generated jobs
# make bench-growth                  how the time grows with the size of a job
# make bench-replan                  how soon a solve from an earlier plan has its first plan
# make bench-compare COLLECTIONS=folder   rectplan against PackingSolver; docs/repeating.md explains SUITES and ARGS
# make bench-hunt                    generated jobs whose plan is worse than that of a simpler job; see ARGS=--help
# make bench-latency SUITES=folder   how soon a cancel and the time limit take effect
# make test-safety                   the quick C tests of docs/safety.md; `make test-rust` has the others
# make test-safety-long              all of them at full size

.PHONY: bench-growth bench-replan bench-paper bench-compare bench-hunt bench-latency lint-benches test-safety test-safety-long
BENCH := cargo bench --quiet --locked --profile release --bench

bench-growth:
	$(BENCH) growth

bench-replan:
	$(BENCH) replan

bench-paper:
	$(BENCH) paper -- $(ARGS)

COLLECTIONS ?= .
bench-compare: library
	@tools/need peer
	python3 -B -m benches.compare build $(SUITES) --collections $(COLLECTIONS)
	python3 -B -m benches.compare run $(SUITES) --peer-python $(TOOLS)/peer/bin/python $(ARGS)

bench-hunt: library
	python3 -B -m benches.hunt $(ARGS)

bench-latency:
	$(BENCH) latency -- $(SUITES) $(ARGS)

test-lint: lint-benches
lint-benches:
	@tools/need python
	$(PYTHON_TOOLS)/mypy --strict --cache-dir target/mypy benches

$(OUT)/test_threads: LINK += -ldl
SOLVES := 2000
test-c: test-safety
test-safety: library $(OUT)/test_host $(OUT)/test_threads $(OUT)/test_process $(OUT)/test_endurance
	@tests/c/comma-locale $(OUT)/locales
	@tests/c/expect passed env LOCPATH=$(OUT)/locales $(OUT)/test_host comma
	@tests/c/expect passed $(OUT)/test_threads
	@tests/c/expect passed $(OUT)/test_process
	GLIBC_TUNABLES=glibc.malloc.tcache_count=0 $(OUT)/test_endurance $(SOLVES)

test-safety-long:
	@$(MAKE) --no-print-directory test-safety SOLVES=100000
	RECTPLAN_FULL_SIZE=1 cargo test --release --locked --test safety -- --nocapture --test-threads 1 $(ARGS)
