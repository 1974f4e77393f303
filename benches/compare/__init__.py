"""Runs rectplan and PackingSolver on suites of jobs, and checks the plans of both. See docs/repeating.md."""
