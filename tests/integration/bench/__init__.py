"""The benchmarks' own scripts."""
