"""List each 650 order beside the line of our source that it came from."""

from collections import defaultdict

from emulator.ibm650.hardware import DRUM_WORDS, READ_AREA
from emulator.ibm650.translation import PlacedWord, Translation

HEADING = "addr   word          650 order        our source"


def listing(translation: Translation) -> str:
    sources, lines = translation.program.sources, [HEADING]
    rows = defaultdict(list)
    for placed in translation.words:
        rows[placed.origin].append(_row(placed, placed.address in translation.given_up))
    width = max(len(line.place) for line in sources)
    for address, line in enumerate(sources):
        first, *rest = rows[address] or [""]
        lines += [f"{first:<36}  {line.place:<{width}}  {line.shown}", *rest]
    lines += ["", "Orders, constants and working words that the translation adds:", *rows[None]]
    return "".join(f"{line.rstrip()}\n" for line in (*lines, "", *_notes(translation)))


def _notes(translation: Translation) -> list[str]:
    """Return the lines that say how the drum is laid out, and which words are given up when."""
    program, given_up = translation.program, translation.given_up
    ours, length = len(program.words), translation.length
    notes = [
        "A line with no word beside it needs none, or shares the words of another line.",
        f"Cards are read into {_span(READ_AREA)}, where the loader works too,"
        f" and punched from {_span(translation.punch_area)}.",
        f"{ours:,} words from 0 and {length - ours:,} from {translation.set_up_room}"
        f" make {length:,}. Data and stack lie between them.",
    ]
    if not given_up:
        return [*notes, "No word is given up."]
    kept = DRUM_WORDS - translation.room
    return [
        *notes,
        f"The {len(given_up):,} words {_span(given_up)} are given up to the stack,"
        f" which leaves {kept:,} above them. They are marked with *.",
        "They are cleared when the set-up is over, which is when the run first reaches"
        f" {' or '.join(map(program.place_of, translation.entries))}.",
    ]


def _span(words: range) -> str:
    return f"{words[0]} to {words[-1]}"


def _row(placed: PlacedWord, is_given_up: bool) -> str:
    digits, sign = f"{abs(placed.word):010d}", "-" if placed.word < 0 else "+"
    word = f"{sign}{digits[:2]} {digits[2:6]} {digits[6:]}"
    return f"{placed.address:04d}  {word} {'*' if is_given_up else ' '}{placed.text}"
