"""Real buses, agents and file servers in a scratch folder, for the tests, benchmarks and demo."""
