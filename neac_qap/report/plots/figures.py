"""The figure that every plot is drawn in, and its files."""

import io
import math
import textwrap
from collections.abc import Callable
from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from emulator.text import printable
from neac_qap.formats.outputs import PLOT_CREATOR, Output
from neac_qap.messages.warning_filters import filtering
from neac_qap.report.plot_files import SCREEN, Look
from neac_qap.report.plots.fonts import find_fonts
from neac_qap.report.plots.settings import FONT_TYPES, current, default_settings

_TRUETYPE = {"pdf.fonttype": 42, "ps.fonttype": 42}
_PRINT_DPI, _SCREEN_DPI = 600, 150
_MOST_PIXELS = 40_000_000
LINE_HEIGHT = 1.25  # This is a multiple of the size of the type.


class Picture(Figure):
    """A figure that looks the same whatever the user's settings, and that a notebook can show."""

    def __init__(self, look: Look = SCREEN, aspect: float = 0.6) -> None:
        """Make a figure whose height is `aspect` times its width, until more is added to it."""
        super().__init__(figsize=(look.inches, aspect * look.inches), layout="constrained")
        self.look, self._has_fonts = look, False

    def savefig(self, fname: Any, *args: Any, **kwargs: Any) -> None:
        """Save the figure. Of the user's settings, only those on embedding fonts are heeded.

        One set of settings must hold from the first stroke until the fonts are written, or a PDF
        file names glyphs that it does not have. PdfPages writes its fonts when it is closed, under
        the user's settings, so those must hold for it even in print.
        """
        is_ours_to_embed = self.look.is_print and not isinstance(fname, PdfPages)
        fonts = current(*FONT_TYPES) | (_TRUETYPE if is_ours_to_embed else {})
        dpi = _dpi_of(self) if self.look.is_print else "figure"
        # The salt fixes the identifiers in an SVG file, so that one figure gives one file.
        with default_settings(fonts | {"svg.hashsalt": "neac-qap", "savefig.dpi": dpi}):
            super().savefig(fname, *args, **kwargs)

    def draw(self, renderer: RendererBase) -> None:
        """Draw the figure, first finding fonts for its texts.

        Every way of saving or showing it comes here, and by then it has all its texts.
        """
        if not self._has_fonts:
            self._has_fonts = True
            find_fonts(self)
        with filtering("ignore", message="Glyph .* missing|Matplotlib currently does not"):
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return _rendered(self, "png", dpi=min(150 if self.look.is_print else 100, _dpi_of(self)))

    def headline(self, title: str, detail: str) -> None:
        """Set a title that makes the plot's point, and under it a line on what was measured.

        A figure for print has neither, since its caption says those things.
        """
        if self.look.is_print:
            return
        size, large = self.look.points, 1.35 * self.look.points
        title, detail = self.wrapped(title, 1.15 * large), self.wrapped(detail, size)
        title_lines, detail_lines = title.count("\n") + 1, detail.count("\n") + 1
        # Blank lines in the title keep room for the detail, which the layout knows nothing of.
        padded = title + "\n" * detail_lines
        self.suptitle(padded, x=0.01, ha="left", size=large, weight="bold", parse_math=False)
        drop = (0.5 + title_lines * LINE_HEIGHT) * large / 72
        below = self.transFigure + ScaledTranslation(0, -drop, self.dpi_scale_trans)
        self.text(0.01, 1, detail, va="top", size=size, c="0.3", transform=below, parse_math=False)
        self.add_lines(title_lines + detail_lines - 2 * self.look.is_wide, large)

    def wrapped(self, text: str, size: float, share: float = 1) -> str:
        """Return the text in lines that fit that share of the width, in type of that size."""
        letters = max(10, int(share * self.look.letters_across(size)))
        return "\n".join(
            textwrap.fill(printable(line), letters, break_on_hyphens=False)
            for line in text.split("\n")
        )

    def add_lines(self, count: float, size: float) -> None:
        """Make the figure taller by so many lines of type."""
        self.set_figheight(self.get_figheight() + count * LINE_HEIGHT * size / 72)


def save_figure(figure: Figure, output: Output, tell: Callable[[str], None]) -> None:
    """Write the figure in the format that the output's suffix names."""
    output.write(_rendered(figure, output.path.suffix.lower()[1:], _dpi_of(figure)), tell)


def _dpi_of(figure: Figure) -> int:
    """Return the dots to the inch for a file. A very large figure gets fewer, to save memory."""
    usual = _PRINT_DPI if isinstance(figure, Picture) and figure.look.is_print else _SCREEN_DPI
    return min(usual, int(math.sqrt(_MOST_PIXELS / math.prod(figure.get_size_inches()))))


@default_settings()
def _rendered(figure: Figure, kind: str, dpi: int) -> bytes:
    image = io.BytesIO()
    # Dates are left out, so that the same figures give the same file.
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind, {})
    figure.savefig(image, format=kind, dpi=dpi, metadata={"Creator": PLOT_CREATOR, **undated})
    return image.getvalue()
