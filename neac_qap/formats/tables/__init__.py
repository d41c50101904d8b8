"""Read tables from text files, workbooks and data frames, as matrices with names.

`table_file` is the entry point for files. It takes each table through four stages:

    sources/    turn a file into a Grid of cells, and find the sheet, section or range to read
    trimming/   cut the table free of its titles, captions, margins and totals
    layouts/    list every Reading of the cells, each with a Confidence
    choosing/   choose one reading of each table, and give every cell of the file a role

The layouts call on `trimming` themselves, since a list is trimmed differently from a matrix.
A data frame needs no source, so `formats.data_frames` builds its cells and starts at the layouts.

The stages share these modules:

    grid        Grid, the rows of cells, and the limits on its size
    reading     Reading, Confidence, the Table that a reading builds, and the readings' Context
    labels      comparing labels, and matching a table's rows to its columns
    units       numbers that carry a unit, and a word such as M that bars (forbids) the diagonal
    missing     NA, NaN and NULL among the values

docs/development.md says how to add a layout.
"""
