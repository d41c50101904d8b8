"""Read and check the sizes and the seeds that a user asks for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

from neac_qap.messages.errors import InputError, check_count
from neac_qap.messages.flags import flag

MAX_SIZE = 100
MAX_SEEDS = 1000  # This limits the number of seeds asked for at once, and not their values.
LARGEST_SEED = 10**9 - 1

Seeds = int | tuple[int, ...]  # A number K stands for the seeds 1 to K. A tuple is in rising order.


def checked_sizes(given: Iterable[int]) -> tuple[int, ...]:
    """Return the distinct sizes in rising order, or raise InputError."""
    sizes: set[int] = set()
    for size in given:
        check_count(f"each of {flag('sizes')}", size, MAX_SIZE)
        sizes.add(int(size))
    return tuple(sorted(sizes))


def parse_sizes(text: str) -> tuple[int, ...]:
    """Return the sizes, in rising order, that a text such as `4-10`, `8` or `4-6,10` names."""
    ranges = list(_ranges_in(text, "size", "4-10, or 4,6,8"))
    checked_sizes(each[-1] for each in ranges)  # An error should name a number that was typed.
    return checked_sizes(chain(*ranges))


def checked_seeds(given: Any) -> Seeds:
    """Return the seeds that a count, a list or a text names, or raise InputError.

    A text is either a count such as `30`, or a list of ranges such as `4-6,10`.
    """
    if isinstance(given, str):
        with suppress(ValueError):
            given = int(given)
    if isinstance(given, str):
        given = chain(*_ranges_in(given, "seed", "30 for the first 30, or 501-530, or 2,5,9"))
    elif not isinstance(given, Iterable):
        check_count(flag("seeds"), given, MAX_SEEDS)
        return int(given)
    seeds: set[int] = set()
    for seed in given:
        check_count(f"each of {flag('seeds')}", seed, LARGEST_SEED, least=0)
        seeds.add(int(seed))
        if len(seeds) > MAX_SEEDS:
            break
    if not 1 <= len(seeds) <= MAX_SEEDS:
        raise InputError(f"{flag('seeds')} must name from 1 to {MAX_SEEDS:,} seeds")
    return as_seeds(seeds)


def as_seeds(seeds: Iterable[int]) -> Seeds:
    """Return the seeds as a count if they run from 1 with no gap, and otherwise in rising order."""
    listed = tuple(sorted(set(seeds)))
    is_count = listed == tuple(range(1, len(listed) + 1)) and len(listed) <= MAX_SEEDS
    return len(listed) if is_count else listed


def each_seed(seeds: Seeds) -> Sequence[int]:
    return seeds if isinstance(seeds, tuple) else range(1, seeds + 1)


def _ranges_in(text: str, noun: str, examples: str) -> Iterator[range]:
    """Yield each range in a text such as `4-6,10`. The noun and the examples are for errors."""
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[-–]\s*([0-9]{1,9})\s*)?", part)
        if match is None:
            raise InputError(f"cannot read {flag(f'{noun}s')} {text!r}; write it as {examples}")
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise InputError(f"the {noun} range {part.strip()} is empty")
        yield range(first, last + 1)
