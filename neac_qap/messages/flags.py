"""Spell an option as its user knows it: as a flag of a command, or as a keyword in Python.

The code that words a message does not know which the user has. So every message names its options
through `flag`, which gives both spellings, and whoever shows the message keeps one of them.
"""

import re
import shlex

# Unicode sets these characters aside for a program's own use, so no text should hold them.
_BOTH = re.compile("\ufdd0(.*?)\ufdd1(.*?)\ufdd2", re.DOTALL)


def flag(name: str, value: object = None, keyword: str = "") -> str:
    """Return text for both `--store-words 99` and `store_words=99`, given "store-words" and 99.

    `keyword` is the name in Python, if that is not the flag's.
    """
    as_flag, keyword = f"--no-{name}" if value is False else f"--{name}", keyword or name
    keyword = keyword.replace("-", "_")
    if value is not None:
        as_flag += "" if isinstance(value, bool) else f" {shlex.quote(str(value))}"
        keyword += f"={value if isinstance(value, int) else str(value)!r}"
    return f"\ufdd0{as_flag}\ufdd1{keyword}\ufdd2"


def with_flags(text: str) -> str:
    return _BOTH.sub(r"\1", text)


def with_keywords(text: str) -> str:
    return _BOTH.sub(r"\2", text)
