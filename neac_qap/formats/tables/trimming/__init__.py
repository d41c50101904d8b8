"""Stage 2: cut a table free of what surrounds it.

block           the whole job, for a matrix: its header and its rows
below           what lies beyond an empty row
margins         what lies beside it, and a second row or column of labels
captions        From and To
totals, sums    which lines are totals or means; the arithmetic that finds them
"""
