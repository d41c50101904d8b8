"""Stage 1: turn a text file or a workbook into a grid of cells."""
