"""Write a port's files into a folder, without losing any of the user's files there."""

from collections.abc import Callable, Sequence
from pathlib import Path

from emulator.ibm650.cards import deck, deck_opening, first_words
from emulator.ibm650.listing import HEADING, listing
from emulator.ibm650.simh import DECK_FILE, PUNCH_FILE, SCRIPT, SCRIPT_FILE
from emulator.ibm650.translation import Translation
from neac_qap.formats.files import make_folder, read_bytes, remove, write_atomically
from neac_qap.formats.outputs import Kind, Output
from neac_qap.messages.errors import InputError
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

    Writing over `inputs` is refused. Any other file that is not ours is set aside, with a note.
    """
    make_folder(folder)
    kinds = {
        DECK_FILE: _is_our_deck,
        LISTING_FILE: lambda data: data.startswith(HEADING.encode()),
        SCRIPT_FILE: lambda data: data == SCRIPT.encode(),
        PUNCH_FILE: lambda data: _are_our_cards(data, folder / DECK_FILE),
    }
    outputs = [
        Output(folder / name, Kind(name, is_ours), *inputs, is_named=False)
        for name, is_ours in kinds.items()
    ]
    for output in outputs:
        output.make_way(tell)
    remove(folder / PUNCH_FILE)
    texts = deck(translation, tape), listing(translation), SCRIPT
    for name, text in zip(FILES, texts, strict=True):
        write_atomically(folder / name, text.encode())


def _is_our_deck(data: bytes) -> bool:
    return data.startswith(deck_opening().encode())


def _are_our_cards(data: bytes, deck_path: Path) -> bool:
    """Return whether the cards begin with a LAYOUT record, and lie beside a deck of ours."""
    try:
        opening = list(first_words(data[:200].decode("latin-1").splitlines()[:1]))
        return opening == [LAYOUT] and _is_our_deck(read_bytes(deck_path))
    except (InputError, ValueError):
        return False
