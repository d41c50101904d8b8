"""Write a JSON document that holds a list too long to keep in memory."""

import json
from collections.abc import Iterator
from itertools import islice

_ITEMS_AT_ONCE = 10_000


def json_pieces(value: object, compact: bool = False) -> Iterator[str]:
    """Yield the value as JSON text, piece by piece. An iterator within it is written as a list."""
    comma, colon = (",", ":") if compact else (", ", ": ")
    encode = json.JSONEncoder(allow_nan=False, separators=(comma, colon)).encode
    if isinstance(value, dict):
        yield "{"
        for position, (key, item) in enumerate(value.items()):
            yield f"{comma if position else ''}{encode(key)}{colon}"
            yield from json_pieces(item, compact)
        yield "}"
    elif isinstance(value, Iterator):
        yield "["
        separator = ""
        while items := list(islice(value, _ITEMS_AT_ONCE)):
            yield separator + comma.join(map(encode, items))
            separator = comma
        yield "]"
    else:
        yield encode(value)
