"""Stage 4: choose one reading of each table, and account for every cell."""
