"""Benchmarks, run as `python -m tests.bench.NAME`. Each exits with 1 on a missed target."""
