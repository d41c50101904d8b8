"""Which line to branch on. A line is a facility at each location, or each facility at a location.

A child's subtree shrinks steeply with its gain, which is what its bound adds to its parent's. So
the line with the least Σ gain⁻³ wins. The parent's iterate predicts the gain of cell c:

    gain ∝ (Σ over d of N[c, d] · x_d)^0.32 ÷ (x_c + 0.003)^0.21

where x holds the shares, and N the prices L + Z on the entries of Y. That is, a child gains if the
parent has little use for its cell, and if the cell goes badly with those that the parent does use.
The powers were fitted on six nodes with 15 to 22 facilities, and leave an error of about a sixth.

Near the root a wrong choice is dear, so we look ahead: the hardest children of the best few lines
get some iterations each, and their measured gains replace the predicted ones.
"""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from neac_qap.host.reference.sdp.lapack import Singles
from neac_qap.host.reference.sdp.lifting import Doubles

Position = tuple[int, int]
Branch = list[Position]  # the cells whose children must be searched
Flags = NDArray[np.bool_]

STEEPNESS = 3  # A child's work is taken to be its gain to the power of minus this.
LINES_TRIED = 4  # by the look-ahead
CHILDREN_TRIED = 3  # in each of those lines
LEAST_GAP = 2.2  # The look-ahead needs a gap of over this many times the hardest child's gain.


def predicted_gains(shares: Singles, slacks: Singles) -> Doubles:
    """Return each child's predicted gain by [row, column], up to one unknown common factor."""
    shares = shares.clip(0).astype(float)
    against = (slacks[1:, 0] + slacks[1:, 1:] @ shares.ravel()).reshape(shares.shape)
    gains: Doubles = (against + 1e-3 * against.mean()) ** 0.32 / (shares + 0.003) ** 0.21
    return gains if (np.isfinite(gains) & (gains > 0)).all() else np.ones_like(gains)


def best_lines(gains: Doubles, live: Flags, rows: Flags, columns: Flags) -> list[Branch]:
    """Return the live cells of the few lines that promise the least work, the best line first.

    `rows` and `columns` mark those that are no mirror image of another.
    """
    every = range(len(gains))
    lines = [[(r, c) for c in every if live[r, c] and columns[c]] for r in every if rows[r]]
    lines += [[(r, c) for r in every if live[r, c] and rows[r]] for c in every if columns[c]]
    return sorted(lines, key=lambda line: _work(gains[cell] for cell in line))[:LINES_TRIED]


def look_ahead(
    lines: list[Branch], gains: Doubles, gap: int, tried_gain: Callable[[Position], float]
) -> Branch:
    """Try the hardest children of each line, and return the line that then promises least work.

    The first line is returned at once if the first trial shows too small a subtree to repay the
    rest.
    """

    def hardest(line: Branch) -> Branch:
        return sorted(line, key=lambda cell: gains[cell])[:CHILDREN_TRIED]

    def tried_work(line: Branch) -> float:
        tried = hardest(line)
        # The other children are taken to be mispredicted by the same factor as these.
        part = _work(gains[cell] for cell in tried) / _work(gains[cell] for cell in line)
        return _work(max(gap / 100, tried_gain(cell)) for cell in tried) / part

    if not lines[0] or not gap > LEAST_GAP * tried_gain(hardest(lines[0])[0]):
        return lines[0]
    return min(lines, key=tried_work)


def _work(gains: Iterable[float]) -> float:
    return float(sum(gain**-STEEPNESS for gain in gains))
