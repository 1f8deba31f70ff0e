"""Speed, memory and forecast accuracy, on made-up data. `python -m benchmarks --help` lists them."""
