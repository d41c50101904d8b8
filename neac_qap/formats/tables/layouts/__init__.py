"""Stage 3: list every way to read what is left, each with a confidence."""
