# make bench-paper                   the paper's comparison: P1, P2, P3, `paper` and `auto` on generated jobs
# make bench-suites SUITES=folder    proofs and gaps on suites of jobs; for ARGS, see ARGS=--help
# make bench-latency SUITES=folder   how soon a cancel and the time limit take effect

.PHONY: bench-paper bench-suites bench-latency lint-benches
BENCH := cargo bench --quiet --locked --profile release --bench

bench-paper:
	$(BENCH) paper -- $(ARGS)

bench-suites:
	$(BENCH) suites -- $(SUITES) $(ARGS)

bench-latency:
	$(BENCH) suites -- $(SUITES) --latency 12 $(ARGS)

test-lint: lint-benches
lint-benches:
	@tools/need python
	$(PYTHON_TOOLS)/mypy --strict --cache-dir target/mypy benches
