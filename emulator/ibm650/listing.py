"""List each 650 order beside the line of our source that it came from."""

from emulator.ibm650.hardware import PUNCH_AREA, READ_AREA
from emulator.ibm650.translation import PlacedOrder, Translation

HEADING = "addr   word          650 order        our source"


def listing(translation: Translation) -> str:
    sources, lines = translation.program.sources, [HEADING]
    width = max(len(line.place) for line in sources)
    for (first, *rest), line in zip(translation.rows, sources, strict=True):
        lines.append(f"{_row(first)}  {line.place:<{width}}  {line.shown}")
        lines += map(_row, rest)
    lines += ["", "Constants and working words of the translation:"]
    lines += (
        _row(placed._replace(text=name)) for name, placed in translation.added_numbers.items()
    )
    lines += [
        "",
        f"Cards are read into {READ_AREA[0]} to {READ_AREA[-1]}, where the loader works too,"
        f" and punched from {PUNCH_AREA[0]} to {PUNCH_AREA[-1]}.",
        f"{len(sources):,} words from 0 and {translation.added:,} from {translation.room}"
        f" make {len(sources) + translation.added:,}. Data and stack lie between them.",
    ]
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _row(placed: PlacedOrder) -> str:
    digits, sign = f"{abs(placed.word):010d}", "-" if placed.word < 0 else "+"
    word = f"{sign}{digits[:2]} {digits[2:6]} {digits[6:]}"
    return f"{placed.address:04d}  {word}  {placed.text:<15}"
