"""Benchmarks of speed and memory, each compared with a peer in the same run. docs/performance.md has the method."""
