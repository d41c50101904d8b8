"""Read and write QAPLIB's problem and solution files, in the forms in which they circulate."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from neac_qap.formats.cells import Cell, DecimalMark, make_cell, read_numbers
from neac_qap.formats.encodings import decode, read_text
from neac_qap.formats.files import Document
from neac_qap.formats.options import ReadingOptions
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import MAX_N, Origin, Problem, check_size
from neac_qap.problem.decimals import Number, scale


class Solution(NamedTuple):
    cost: Decimal
    assignment: list[int]  # from 0


def read_problem(document: Document, options: ReadingOptions) -> Problem:
    """Read a problem file.

    Its parts, with the optional ones in brackets, are: [name] n [costs] 2 or 3 matrices [solution].
    """
    text = decode(document, options.encoding)[0]
    try:
        return _problem_in(text, document.name, options)
    except InputError:
        _refuse_a_title_in_place_of_n(text, document.name)
        raise


def _refuse_a_title_in_place_of_n(text: str, path: str) -> None:
    """Refuse a name or a comment at the head of the file, if the matrices follow it with no n.

    n is missing if the first number is 0, or if the numbers exactly fill matrices of a size that
    the title mentions.

    facilities = 2        # Locations: 2
    5  1                  0  1
    """
    cells = list(islice(_words(text, r"\S+"), 3 * MAX_N * MAX_N + 100))
    if cells and cells[0].is_text:
        cells = [cell for cell in cells if cell.row > cells[0].row]
    if not (cells and cells[0].is_number):
        return
    head = enumerate(text.split("\n", cells[0].row)[: cells[0].row - 1], 1)
    titles = [(row, " ".join(line.split())) for row, line in head if line.strip()]
    begins_with_rows = len(set(list(_line_lengths(cells).values())[:2])) == 1
    counting = [
        (row, title)
        for row, title in titles
        if any(_fills_the_matrices(len(cells), int(n)) for n in re.findall(r"\b\d{1,3}\b", title))
    ]
    if titles and (cells[0].number == 0 or (counting and begins_with_rows)):
        row, title = (counting or titles)[0]
        raise InputError(
            f"{path}: line {row} is {title[:40]!r}, which is read only as"
            f" {'a comment' if title.startswith('#') else 'a name'};"
            " put n alone on a line before the matrices"
        ) from None


def _problem_in(text: str, path: str, options: ReadingOptions) -> Problem:
    words = _words(text, r"\S+")
    first, n = _read_size(words, path)
    square = n * n
    cells = [first, *islice(words, 4 * square + 5)]
    numbers = read_numbers(cells, path, options.decimal, _customary_mark(cells))
    start = 3 if _has_two_known_costs(cells, n) else 1 + _has_known_cost(cells, numbers, n)
    found = len(numbers) - start
    if found < 2 * square:
        raise InputError(f"{path}: {2 * square} numbers expected, {found} found, for n = {n}")

    matrices = 3 if found >= 3 * square else 2
    end = start + matrices * square
    _check_rows(cells[start:], n, matrices, path)
    known = _cost_after_the_matrices(numbers[end:], cells[end - 1 :], n, path)
    if start == 2:
        known = numbers[1]
    elif start == 3:
        # If the optimum is unknown, the file gives 0 or a negated lower bound instead.
        is_optimum = numbers[1] > 0 or numbers[1] == numbers[2]
        known = numbers[1] if is_optimum else None
    rows = [numbers[k : k + n] for k in range(start, end, n)]
    problem = Problem.from_scaled(*(scale(rows[k : k + n]) for k in range(0, len(rows), n)))
    notes = (f"{path}: the third matrix is read as a linear cost",) if matrices == 3 else ()
    known_cost = None if known is None else Decimal(known)
    return replace(problem, known_cost=known_cost, origin=Origin(path, path), notes=notes)


def _read_size(words: Iterator[Cell], path: str) -> tuple[Cell, int]:
    """Consume the words as far as n, passing over a line with a name. Return n's cell and n."""
    opening = next(words, None)
    if opening is None:
        raise InputError(f"{path} is empty")
    first = opening
    if opening.is_text:
        first = next((cell for cell in words if cell.row > opening.row), opening)
    if first.number is None:
        raise InputError(
            f"{path}: {opening.place} should be n, or a name before it, but is"
            f" {opening.text[:40]!r}. For tables, give {flag('flow', 'FILE')} and"
            f" {flag('distance', 'FILE')}, or title them Flow and Distance"
        )
    n = int(first.number)
    check_size(n, path)
    return first, n


def read_solution(path: Path, problem: Problem) -> Solution:
    """Read a solution file, which holds an optional n, the cost, and the permutation."""
    text = _with_a_decimal_point(read_text(path))
    cells = list(islice(_words(text, r"[^\s,;]+"), MAX_N + 3))
    numbers = read_numbers(cells, str(path), DecimalMark.POINT)
    if not numbers:
        raise InputError(f"{path} is empty")
    cost, *places = _without_n(numbers, cells, problem, path)
    assignment = _assignment(places, problem.n)
    if assignment is None:
        raise InputError(f"{path}: the locations must be from 1 to {problem.n}, and none twice")
    return Solution(Decimal(cost), assignment)


def _with_a_decimal_point(text: str) -> str:
    """Turn a decimal comma in the cost into a point, since other commas separate the permutation.

    3  12,5        12,5
    2,3,1          2,3,1
    """
    head = list(islice(_words(text, r"[^\s;]+"), 2))
    if len(head) < 2 or not head[0].is_number:
        return text
    first_is_alone = head[1].column == 1
    for cell in head if first_is_alone else head[1:]:
        if re.fullmatch(r"-?\d+,\d+", cell.text):
            return text.replace(cell.text, cell.text.replace(",", "."), 1)
    return text


def _without_n(
    numbers: list[Number], cells: list[Cell], problem: Problem, path: Path
) -> list[Number]:
    """Return a solution's cost and locations, without the n that may come before them."""
    sizes, first = (problem.n, problem.facilities), numbers[0]
    if first in sizes and len(numbers) == first + 2:
        return numbers[1:]
    could_lack_n = len(numbers) - 1 in sizes and _line_lengths(cells)[cells[0].row] != 2
    # A first number that equals n is n, unless it is also what the assignment costs.
    if could_lack_n and (first not in sizes or _is_cost_of(first, numbers[1:], problem)):
        return numbers
    if len(numbers) in sizes and _assignment(numbers, problem.n):
        raise InputError(f"{path} has {len(numbers)} locations, but no cost before them")
    if first not in sizes:
        raise InputError(f"{path} is for n = {first}, but the problem has n = {problem.n}")
    raise InputError(
        f"{path}: n, the cost and {first} locations expected; {len(numbers)} numbers found"
    )


def _is_cost_of(cost: Number, places: list[Number], problem: Problem) -> bool:
    assignment = _assignment(places, problem.n)
    if not assignment:
        return False
    return problem.in_user_units(problem.cost(assignment)) == cost


def solution_file(problem: Problem, assignment: Sequence[int]) -> bytes:
    cost = problem.in_user_units(problem.cost(assignment))
    places = " ".join(str(location + 1) for location in assignment)
    return f"{len(assignment)} {cost:f}\n{places}\n".encode()


def _words(text: str, pattern: str) -> Iterator[Cell]:
    """Yield each match of the pattern as a cell, leaving out comments."""
    for row, line in enumerate(text.split("\n"), 1):
        for column, word in enumerate(re.finditer(pattern, line.partition("#")[0]), 1):
            yield make_cell(word[0], row, column)


def _customary_mark(cells: list[Cell]) -> DecimalMark | None:
    """Return the decimal mark to assume, or None if a comma puts it in doubt.

    Programs write this format, so a point in it is a decimal point.
    """
    return None if any("," in cell.text for cell in cells) else DecimalMark.POINT


def _line_lengths(cells: list[Cell]) -> dict[int, int]:
    return {cell.row: cell.column for cell in cells}


def _has_two_known_costs(cells: list[Cell], n: int) -> bool:
    """Return whether the first line holds n, the optimum and the best known cost.

    4  50  50
    0  3  8  1
    """
    first, *lengths = _line_lengths(cells).values()
    if first != 3 or not lengths:
        return False
    rows_follow = lengths[0] == n > 3
    # Otherwise the line could be n and two matrix entries, so the count of numbers must decide.
    fits_with_costs = _fills_the_matrices(len(cells) - 3, n)
    fits_without = len(cells) - 1 == 3 * n * n
    return rows_follow or (fits_with_costs and not fits_without)


def _has_known_cost(cells: list[Cell], numbers: list[Number], n: int) -> bool:
    """Return whether one known cost follows n.

    Line breaks decide where they can, since a stray or missing number would mislead a count.

    3  50          3
    0  3  8        50
    1  0  4        0  3  8
    """
    lengths = list(_line_lengths(cells).values())
    opens_with_two = len(lengths) > 1 and lengths[0] == 2
    if opens_with_two and not _is_wrapped_in_twos(lengths, n):
        return True
    if lengths[0] == 1 and max(lengths) > 1:
        return lengths[1] == 1
    # Line breaks give no clue, so accept a cost only if skipping it leaves both diagonals all 0.
    diagonals = [2 + start + k * (n + 1) for start in (0, n * n) for k in range(n)]
    one_extra = n > 1 and _fills_the_matrices(len(numbers) - 2, n)
    return one_extra and not any(numbers[k] for k in diagonals)


def _is_wrapped_in_twos(lengths: list[int], n: int) -> bool:
    """Return whether n is not 2, yet all the inner lines have two numbers and the last has not."""
    has_an_odd_end = set(lengths[1:-1]) == {2} and lengths[-1] != 2
    return n != 2 and has_an_odd_end


def _fills_the_matrices(count: int, n: int) -> bool:
    return count in (2 * n * n, 3 * n * n)


def _check_rows(cells: list[Cell], n: int, matrices: int, path: str) -> None:
    """Refuse a line of the wrong length, if the file has one row to a line.

    A line that is too short or too long is a mistake, even if another line makes the total right.
    """
    lines = list(_line_lengths(cells).items())[: matrices * n]
    odd = [(row, length) for row, length in lines if length != n]
    has_a_line_for_each_row = cells[0].column == 1 and len(lines) == matrices * n
    if has_a_line_for_each_row and 0 < len(odd) <= min(2, n - 2):
        row, length = odd[0]
        raise InputError(f"{path}: row {row} has {length} values, not {n}")


def _cost_after_the_matrices(
    tail: list[Number], cells: list[Cell], n: int, path: str
) -> Number | None:
    """Return the cost that follows the matrices, or None. Refuse a tail of any unknown form.

    `cells` begins with the matrices' last entry. The tail may have any of these forms:

    2 3 1        2 3 1 50        50 2 3 1        3 50 2 3 1        50
    """

    def is_permutation(numbers: list[Number]) -> bool:
        return len(numbers) == n and bool(_assignment(numbers, n))

    if not tail or is_permutation(tail):
        return None
    if is_permutation(tail[:-1]):
        return tail[-1]
    if is_permutation(tail[1:]):
        return tail[0]
    if tail[0] == n and is_permutation(tail[2:]):
        return tail[1]
    follows_a_whole_row = cells[0].column == n > 1 and cells[1].column == 1
    if len(tail) == 1 and follows_a_whole_row:
        return tail[0]
    raise InputError(
        f"{path}: what follows the matrices, from {cells[1].place}, is neither a whole third"
        f" matrix nor a solution for n = {n}"
    )


def _assignment(numbers: list[Number], n: int) -> list[int] | None:
    """Return the locations counted from 0, or None if one is repeated or out of range.

    The numbers count from 1, unless there is a 0 among them.
    """
    first = 0 if 0 in numbers else 1
    if len(set(numbers)) == len(numbers) and set(numbers) <= set(range(first, first + n)):
        return [int(number) - first for number in numbers]
    return None
