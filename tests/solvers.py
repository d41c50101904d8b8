"""The manual's starting program, and changed copies of it."""

from pathlib import Path

from neac_qap.methods.lookup import PROGRAMS
from neac_qap.methods.source.copying import copy_program
from tests.manual import page

STARTER = page("docs/examples/starter.asm")


def written(name, changes=()):
    """Write the program with each of these texts replaced by another, and return its name."""
    source = STARTER
    for old, new in dict(changes).items():
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(source)
    return name


def line_of(name, text):
    lines = Path(name).read_text().splitlines()
    (number,) = (k for k, line in enumerate(lines, 1) if text in line)
    return number


def copied(program, changes=(), file=None, folder="theirs"):
    """Copy one of our programs as mine.asm, with these changes in one of its files."""
    top, *_ = copy_program(PROGRAMS[program][1].source, Path(folder))
    changed = Path(folder, file) if file else top
    source = changed.read_text()
    for old, new in dict(changes).items():
        assert source.count(old) == 1, old
        source = source.replace(old, new)
    changed.write_text(source)
    return str(top.rename(Path(folder, "mine.asm")))


# These are the two edits of the manual's third exercise, in pairs/search.asm.
FIRST_EDIT = {"        JN    .exclude_first\n": ""}
BOTH_EDITS = {"        JN    .exclude_first\n        LD    bound\n        CALL  report_floor\n": ""}
