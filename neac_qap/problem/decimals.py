"""Exact numbers. A matrix of decimals is kept as whole numbers and a count of decimal places."""

import math
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from neac_qap.messages.errors import InputError

# Arrays of Python integers, whose arithmetic can neither wrap nor round.
Integers = NDArray[np.object_]
Number = int | Decimal

MAX_EXPONENT = 400  # wider than a double's range


class Scaled(NamedTuple):
    """A matrix whose entries are `values` / 10**`places`."""

    values: Integers
    places: int = 0

    def with_places(self, places: int) -> Integers:
        """Return the whole numbers that give the same entries with more decimal places."""
        values: Integers = self.values * 10 ** (places - self.places)
        return values


def exact(value: Any) -> Number:
    """Convert a Python or NumPy number exactly, or raise a ValueError.

    A float stands for the shortest decimal that spells it.
    """
    if type(value) is int:
        number: Number = value
    elif isinstance(value, Integral | np.bool_):
        number = int(value)
    elif isinstance(value, Decimal):
        number = value
    elif isinstance(value, Real):
        number = Decimal(str(value if isinstance(value, np.floating) else float(value)))
    else:
        raise ValueError(f"{str(value)[:40]!r} is not a number")
    if isinstance(number, int):
        if number.bit_length() > 3.3 * MAX_EXPONENT:
            raise ValueError(f"a number of about {MAX_EXPONENT} digits or more is out of range")
    elif not number.is_finite():
        raise ValueError(f"{value} is not a finite number")
    elif max(number.adjusted(), -int(number.as_tuple().exponent)) > MAX_EXPONENT:
        raise ValueError(f"{number:.3e} is out of range")
    return number


def scale(rows: Sequence[Sequence[Number]]) -> Scaled:
    """Return the numbers as a Scaled matrix, with the fewest places that lose nothing."""
    ratios = {number: number.as_integer_ratio() for number in set().union(*rows)}
    places = 0
    for denominator in {denominator for _, denominator in ratios.values()}:
        while 10**places % denominator:
            places += 1
    unit = 10**places
    whole = {number: top * (unit // bottom) for number, (top, bottom) in ratios.items()}
    return Scaled(np.array([[whole[x] for x in row] for row in rows], dtype=object), places)


def scale_array(array: NDArray[Any], name: str) -> Scaled:
    if array.dtype.kind in "iu":
        return Scaled(array.astype(object))
    rows: list[list[Number]] = [[] for _ in array]
    for (row, column), value in np.ndenumerate(array):
        try:
            rows[row].append(exact(value))
        except ValueError as error:
            raise InputError(f"{name}, row {row + 1}, column {column + 1}: {error}") from None
    return scale(rows)


def unscale(value: int, places: int) -> Decimal:
    """Return `value` / 10**`places` without trailing zeros, whatever the decimal precision."""
    while places and value % 10 == 0:
        value, places = value // 10, places - 1
    return Decimal(f"{value}e-{places}")


def as_number(value: int, places: int) -> float:
    """Return `value` / 10**`places` as the nearest double.

    Return an int instead if there are no places, or if the number is too large for a double.
    """
    number = float(unscale(value, places)) if places else value
    return int(unscale(value, places).to_integral_value()) if abs(number) == math.inf else number
