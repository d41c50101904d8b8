"""What a command needs of its plots without importing matplotlib, which is slow."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from numbers import Real
from pathlib import Path
from typing import NamedTuple, Self

from emulator.runtime.job import Job
from emulator.runtime.signals import cancel_on_signal
from neac_qap.formats.outputs import PLOT, Output
from neac_qap.messages.errors import InputError, unknown

_SUFFIXES = (".png", ".svg", ".pdf")
COLUMN_MM, SCREEN_MM, _WIDEST_MM = 85, 228.6, 1000
_MM_AN_INCH = 25.4
_LETTER_WIDTH = 0.56  # This is the average, as a share of the size of the type.


class FontWarning(UserWarning):
    """A plot has characters that no installed font can draw."""


class PlotStyle(StrEnum):
    SCREEN = "screen"
    PRINT = "print"


class Look(NamedTuple):
    """A plot's style and width, and the sizes that follow from them."""

    style: PlotStyle
    millimetres: float

    @classmethod
    def of(cls, style: str, width: float | None) -> Self:
        """Return the look that a user has asked for, or raise InputError."""
        if style not in list(PlotStyle):
            raise unknown("style", style, list(PlotStyle))
        chosen = PlotStyle(style)
        if width is None:
            return cls(chosen, COLUMN_MM if chosen is PlotStyle.PRINT else SCREEN_MM)
        if not (isinstance(width, Real) and COLUMN_MM <= float(width) <= _WIDEST_MM):
            raise InputError(
                f"the width must be a number from {COLUMN_MM} to {_WIDEST_MM:,} mm, not {width!r}"
            )
        return cls(chosen, float(width))

    @property
    def is_print(self) -> bool:
        return self.style is PlotStyle.PRINT

    @property
    def is_wide(self) -> bool:
        return self.millimetres >= 150

    @property
    def inches(self) -> float:
        return self.millimetres / _MM_AN_INCH

    @property
    def points(self) -> float:
        """The size of the type. Print keeps to a caption's size across a whole page."""
        return max(8, (9 if self.is_print else 11) * self.millimetres / SCREEN_MM)

    @property
    def stroke(self) -> float:
        """The width of a thin line, in points."""
        return max(0.5, self.millimetres / SCREEN_MM * (0.75 if self.is_print else 1))

    def letters_across(self, points: float) -> float:
        return 0.97 * self.inches * 72 / (_LETTER_WIDTH * points)


SCREEN = Look(PlotStyle.SCREEN, SCREEN_MM)


def plot_output(path: Path, *inputs: Path | None) -> Output:
    """Return the file to write a plot to. Raises InputError if its suffix is no known format."""
    output = Output(path, PLOT, *inputs)
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot draw {path}: its name must end in {', '.join(_SUFFIXES)}")
    return output


@contextmanager
def drawing(what: Path | str) -> Iterator[Job]:
    """Turn any failure to import matplotlib or to draw into an InputError that names the plot.

    Ctrl-C only cancels the job that is yielded, and is raised when the block ends. Raised within
    matplotlib's native code, it could abort the process or be lost.
    """
    with cancel_on_signal() as cancelled:
        try:
            yield Job(cancelled=cancelled)
        except InputError:
            raise
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise InputError(f"cannot draw {what}: {cause}") from error
    if cancelled.is_set():
        raise KeyboardInterrupt
