"""Made-up ships and surveys, for the demo, the tests and the benchmarks."""
