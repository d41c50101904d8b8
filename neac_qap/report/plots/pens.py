"""How each method's line is drawn: in its own colour on a screen, or with dashes in print."""

from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

from matplotlib.colors import to_rgb

from neac_qap.methods.description import Method, Style
from neac_qap.report.plot_files import Look

# These are for methods that have none of their own, as users' programs do not.
_SPARE_COLOURS, _SPARE_MARKERS = ("#d1217a", "#3f9b0b", "#5b2fd1", "#111111", "#e8590c"), "<>d^"


class Pen(NamedTuple):
    colour: str
    marker: str
    dashes: tuple[float, ...]
    stroke: float

    @property
    def line(self) -> dict[str, Any]:
        style = (0, self.dashes) if self.dashes else "-"
        return {"color": self.colour, "linewidth": 2 * self.stroke, "linestyle": style}

    def mark(self, hollow: bool = False) -> dict[str, Any]:
        face = "white" if hollow else self.colour
        sizes = {"ms": 2 + 5 * self.stroke, "mew": 1.4 * self.stroke}
        return {"marker": self.marker, "color": self.colour, "mfc": face, "zorder": 3, **sizes}

    def tint(self, strength: float) -> tuple[float, ...]:
        """Return the colour mixed with white. A transparent one would come out solid in EPS."""
        return tuple(1 - strength * (1 - part) for part in to_rgb(self.colour))


def pens_of(methods: Iterable[Method], look: Look) -> dict[Method, Pen]:
    """Return a pen for each method, with its own style or else the next spare one."""
    spare = map(_spare_style, count())
    styles = {method: method.style or next(spare) for method in methods}
    return {
        method: Pen("black", marker, dashes, look.stroke)
        if look.is_print
        else Pen(colour, marker, (), look.stroke)
        for method, (colour, marker, dashes) in styles.items()
    }


def _spare_style(k: int) -> Style:
    """Return the k-th spare style. No two share a marker or dashes, however many there are."""
    marker = _SPARE_MARKERS[k] if k < len(_SPARE_MARKERS) else f"${k + 1}$"
    # A long dash is followed by one, two or three short ones, and then the long one grows.
    dashes = (9 + 4 * (k // 3), 1.5, *(2.5, 1.5) * (k % 3 + 1))
    return Style(_SPARE_COLOURS[k % len(_SPARE_COLOURS)], marker, dashes)
