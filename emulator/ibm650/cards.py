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
# These spell a digit alone, under a 12 punch, and under an 11 punch. A 12 punch makes a card a
# load card.
_PLAIN, _PLUS, _MINUS = "0123456789", "?ABCDEFGHI", "!JKLMNOPQR"
_CARD = re.compile(rf"([0-9]{{9}})([0-9?A-R!])(?:[0-9]{{9}}[0-9?A-R!]){{{_WORDS_A_CARD - 1}}}")

# Set on the console, this reads a card and obeys it. Each load card then goes back to the console.
CONSOLE_ORDER = order(Function.RD1, READ_AREA.start, 9999)
_AT = READ_AREA  # _AT[k] is where word k of a card lands, from 0


def deck(translation: Translation, tape: Iterable[int]) -> str:
    """Return the cards that clear the drum, load the program and start it.

    The tape follows them, one number to a card.
    """
    loading = [
        *(_loading(address, word) for address, word in sorted(translation.image.items()) if word),
        _starting(),
    ]
    cards = [*(_card(words, _PLUS) for words in loading), *(_card([x], _PLAIN) for x in tape)]
    return deck_opening() + "".join(f"{card}\n" for card in cards)


def deck_opening() -> str:
    """Return the cards that clear the drum, with which every deck of ours begins."""
    cleared = range(READ_AREA.start), range(READ_AREA.stop, DRUM_WORDS)
    return "".join(f"{_card(_clearing(words), _PLUS)}\n" for words in cleared)


def first_words(cards: Iterable[str]) -> Iterator[int]:
    """Yield the first word of each card, which is the number that the program punched.

    Raises ValueError at a line that is not a card of eight words.
    """
    for card in cards:
        found = _CARD.fullmatch(card.rstrip())
        if found is None:
            raise ValueError(f"{card.rstrip()[:20]!r} does not begin a card of eight words")
        sign, digit = divmod((_PLAIN + _PLUS + _MINUS).index(found[2]), 10)
        yield (int(found[1]) * 10 + digit) * (-1 if sign == 2 else 1)


def _clearing(words: range) -> list[int]:
    """Return the words of a load card that sets these addresses to zero."""
    return [
        order(Function.RAA, len(words) - 1, _AT[1]),
        order(Function.RAL, _AT[5], _AT[2]),
        order(Function.STL, words.start + TAG["A"], _AT[3]),
        order(Function.NZA, _AT[4], CONSOLE),
        order(Function.SXA, 1, _AT[2]),
        0,
    ]


def _loading(address: int, word: int) -> list[int]:
    """Return the four fields of the usual card that loads one word at an address.

    The second field is not used. SOAP puts a serial number there.
    """
    return [order(Function.LDD, _AT[3], _AT[2]), 0, order(Function.STD, address, CONSOLE), word]


def _starting() -> list[int]:
    """Return a load card that starts as our machine does: at 0, with every register clear."""
    return [
        order(Function.RAA, 0, _AT[1]),
        order(Function.RAB, 0, _AT[2]),
        order(Function.RAC, 0, _AT[3]),
        order(Function.RAL, _AT[4], 0),
        0,
    ]


def _card(words: list[int], positive: str) -> str:
    """Return the words as a card's line. `positive` spells the last digit unless it is minus."""

    def punched(word: int) -> str:
        if abs(word) >= 10**WORD_DIGITS:
            raise ValueError(f"{word} has over {WORD_DIGITS} digits")
        return f"{abs(word) // 10:09d}{(_MINUS if word < 0 else positive)[abs(word) % 10]}"

    return "".join(map(punched, words + [0] * (_WORDS_A_CARD - len(words))))
