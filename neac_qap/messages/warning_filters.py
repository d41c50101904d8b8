"""Filtering warnings for a while, without disturbing the filters that other threads set.

`warnings.catch_warnings` saves the process's whole list of filters and later puts it back. When two
threads overlap, the second puts back the first one's filter for good.
"""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Literal


@contextmanager
def filtering(
    action: Literal["ignore", "always"],
    category: type[Warning] = UserWarning,
    message: str = "",
    module: str = "",
) -> Iterator[None]:
    """Add one filter for the length of the block, and then remove just that one.

    It may apply to every thread, so it should be narrow. `message` and `module` are patterns.
    """
    if getattr(sys.flags, "context_aware_warnings", False):
        # Each thread then has filters of its own, which only this can reach, and it is safe.
        with warnings.catch_warnings():  # noqa: TID251
            warnings.filterwarnings(action, message, category, module)
            yield
        return
    entry = action, re.compile(message), category, re.compile(module), 0
    filters: Any = warnings.filters
    filters.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):  # The caller may have reset the filters meanwhile.
            filters.remove(entry)
