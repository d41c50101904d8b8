"""A port's folder: writing our files into it, and keeping whatever there is the user's."""

from collections.abc import Callable, Sequence
from pathlib import Path

from emulator.ibm650.cards import deck, deck_opening, first_words
from emulator.ibm650.listing import HEADING, listing
from emulator.ibm650.simh import DECK_FILE, PUNCH_FILE, SCRIPT, SCRIPT_FILE
from emulator.ibm650.translation import Translation
from neac_qap.formats.files import (
    check_writable,
    make_folder,
    remove,
    set_aside,
    write_atomically,
)
from neac_qap.methods.io.records import LAYOUT

LISTING_FILE = "listing.txt"
FILES = DECK_FILE, LISTING_FILE, SCRIPT_FILE


def write_port(
    folder: Path,
    translation: Translation,
    tape: list[int],
    inputs: Sequence[Path],
    tell: Callable[[str], None],
) -> None:
    """Write the deck, its listing and its script, and remove the cards of any earlier deck.

    It refuses to write over `inputs`. Any other file that is not ours is set aside, with a note.
    """
    make_folder(folder)
    paths = [folder / name for name in (*FILES, PUNCH_FILE)]
    for path in paths:
        check_writable(path, *inputs)
    for path in paths:
        if not _is_ours(path) and (note := set_aside(path)):
            tell(note)
    remove(folder / PUNCH_FILE)
    texts = deck(translation, tape), listing(translation), SCRIPT
    for name, text in zip(FILES, texts, strict=True):
        write_atomically(folder / name, text.encode())


def _is_ours(path: Path) -> bool:
    """Return whether the file begins as ours of that name does. The script must be unchanged."""
    if not path.is_file():
        return False
    try:
        with path.open(encoding="latin-1") as file:
            start = file.read(2 * len(SCRIPT))  # This shows any text added to the script too.
        if path.name == PUNCH_FILE:
            opening = list(first_words(start.splitlines()[:1]))
            return opening == [LAYOUT] and _is_ours(path.with_name(DECK_FILE))
    except (OSError, ValueError):
        return False
    if path.name == SCRIPT_FILE:
        return start == SCRIPT
    return start.startswith(deck_opening() if path.name == DECK_FILE else HEADING)
