"""Stage 2: cut a table free of what surrounds it.

block           cutting out a matrix's header and rows, with the help of `margins` and `totals`
below           what lies beyond an empty row
margins         what lies beside the table, and a second row or column of labels
captions        the captions From and To, which say which way the flows go
totals, sums    which lines are totals or means; the arithmetic that finds them
"""
