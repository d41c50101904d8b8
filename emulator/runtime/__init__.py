"""What running on the host takes: compilers, caches, signals and memory."""
