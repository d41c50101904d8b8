"""Cards as SIMH keeps them: a line of eight words, each with its sign over its last digit."""

import re
from collections.abc import Iterable, Iterator

from emulator.ibm650.hardware import (
    CONSOLE,
    DRUM_WORDS,
    READ_AREA,
    TAG,
    WORD_DIGITS,
    Function,
    order,
)
from emulator.ibm650.translation import Translation

_WORDS_A_CARD = 8
# A digit alone, under a 12 punch, and under an 11 punch. A 12 punch makes a card a load card.
_PLAIN, _PLUS, _MINUS = "0123456789", "?ABCDEFGHI", "!JKLMNOPQR"
_CARD = re.compile(rf"([0-9]{{9}})([0-9?A-R!])(?:[0-9]{{9}}[0-9?A-R!]){{{_WORDS_A_CARD - 1}}}")

# Set on the console, this reads a card and obeys it. Each load card then goes back to the console.
CONSOLE_ORDER = order(Function.RD1, READ_AREA.start, 9999)
_AT = READ_AREA  # _AT[k] is where word k of a card lands, from 0


def deck(translation: Translation, tape: Iterable[int]) -> str:
    """Clear the drum, load the program and start it. The tape follows, one number to a card."""
    loading = [
        *map(_clearing, (range(READ_AREA.start), range(READ_AREA.stop, DRUM_WORDS))),
        *(_loading(address, word) for address, word in sorted(translation.image.items()) if word),
        _starting(),
    ]
    cards = [*(_card(words, _PLUS) for words in loading), *(_card([x], _PLAIN) for x in tape)]
    return "".join(f"{card}\n" for card in cards)


def first_words(cards: Iterable[str]) -> Iterator[int]:
    """What a program punched. Raises ValueError at a line that is no card of eight words."""
    for card in cards:
        found = _CARD.fullmatch(card.rstrip())
        if found is None:
            raise ValueError(f"{card.rstrip()[:20]!r} does not begin a card of eight words")
        sign, digit = divmod((_PLAIN + _PLUS + _MINUS).index(found[2]), 10)
        yield (int(found[1]) * 10 + digit) * (-1 if sign == 2 else 1)


def _clearing(words: range) -> list[int]:
    return [
        order(Function.RAA, len(words) - 1, _AT[1]),
        order(Function.RAL, _AT[5], _AT[2]),
        order(Function.STL, words.start + TAG["A"], _AT[3]),
        order(Function.NZA, _AT[4], CONSOLE),
        order(Function.SXA, 1, _AT[2]),
        0,
    ]


def _loading(address: int, word: int) -> list[int]:
    """The usual one-word load card. Its second word, a serial number in SOAP, is not used."""
    return [order(Function.LDD, _AT[3], _AT[2]), 0, order(Function.STD, address, CONSOLE), word]


def _starting() -> list[int]:
    """Our machine starts at address 0, with every register clear."""
    return [
        order(Function.RAA, 0, _AT[1]),
        order(Function.RAB, 0, _AT[2]),
        order(Function.RAC, 0, _AT[3]),
        order(Function.RAL, _AT[4], 0),
        0,
    ]


def _card(words: list[int], positive: str) -> str:
    def punched(word: int) -> str:
        if abs(word) >= 10**WORD_DIGITS:
            raise ValueError(f"{word} has over {WORD_DIGITS} digits")
        return f"{abs(word) // 10:09d}{(_MINUS if word < 0 else positive)[abs(word) % 10]}"

    return "".join(map(punched, words + [0] * (_WORDS_A_CARD - len(words))))
