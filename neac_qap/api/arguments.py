"""Arguments that several of the library's functions take in more than one form."""

from collections.abc import Iterable
from typing import Any

from neac_qap.studies.ranges import parse_sizes


def listed(given: Any) -> list[Any]:
    """Return the argument as a list, in which a lone value is the only item."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if several else [] if given is None else [given]


def sizes_from(given: Iterable[int] | str | None) -> list[int]:
    return list(parse_sizes(given)) if isinstance(given, str) else listed(given)
