"""The benchmarks that are written in Python. Run them from the repository's root, with `python3 -m`."""
