"""Stage 3: list the ways in which a grid could be read.

matrices                finding a matrix's labels, and passing it to `bare` or `two_sided`
bare, two_sided         a matrix with no labels; one with labels above and beside
evidence                whether a first row or column of numbers is labels
squares, triangles      building the matrix from a body of cells
lists                   whether the grid is a list, and which are its columns
list_groups             a list's totals, and the names that it leaves blank
list_entries            building the matrix from a list's entries
list_lookalikes         sheets of routes and of ratings, which are refused
coordinates             points, and the distances between them
records                 what lists and coordinates share
"""

from neac_qap.formats.tables.layouts.lists import list_reading
from neac_qap.formats.tables.layouts.matrices import matrix_readings
from neac_qap.formats.tables.reading import Context, Reading


def readings_of(context: Context) -> list[Reading]:
    """Return every reading of the grid. A table that is plainly a list needs no others."""
    lists = list_reading(context)
    is_settled = any(r.marked for r in lists) and not context.options.layout(context.role)
    return lists if is_settled else [*matrix_readings(context), *lists]
