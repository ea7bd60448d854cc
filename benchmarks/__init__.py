"""Speed and memory, from request to result, on a warm service. See docs/benchmarks.md."""
