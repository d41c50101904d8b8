"""Studies built on runs: comparisons, estimates, sweeps and ports. They give data, not text."""
