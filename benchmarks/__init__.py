"""Speed and memory, each beside its peer in the same run. docs/performance.md has the method."""
