"""The table reader: text files, workbooks and data frames into matrices with names.

delimited, workbook            a file as a grid of cells
pointing, sections, units      the part to read; numbers with a unit; a word on the diagonal
margins, surroundings, totals  the table without its titles, remarks and sums
layouts, lists, coordinates    every reading of what is left, and how likely each looks
squares, labels, direction     a reading's cells in their places, or why they have none
choice, ledger                 the one reading of each table, and the account of all its cells
"""
