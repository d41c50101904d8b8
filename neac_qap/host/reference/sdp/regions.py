"""The regions that a problem's distances add up from, found from the numbers alone.

A region S parts the pairs that have one member in it: δ_S(a, b) is 1 for those, and else 0. On a
grid, a city-block distance is the sum of δ_S over the grid lines, where S is all that lies on one
side. Between clusters, most of a distance is that from one cluster to the other. So we fit

    d(a, b) ≈ r_a + r_b + Σ λ_S δ_S(a, b),    λ ≥ 0

by least squares, with few regions, and keep them if they explain nearly all of d. The r stand for a
linear cost, which the bound has exactly. The candidates for S are the halves, which hold all that
is nearer to a than to b, and the balls, which hold all that is within some distance of a.
"""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from neac_qap.host.reference.gilmore_lawler.workspace import FACILITY, LOCATION
from neac_qap.host.reference.model import Model
from neac_qap.host.reference.sdp.lifting import Doubles

MOST_REGIONS = 24
MOST_UNEXPLAINED = 0.05  # A fit that leaves more of the distances' variance is not used.
_LEAST_WEIGHT = 1e-4  # A region with less weight in the normalised fit is dropped.


class Regions(NamedTuple):
    side: int  # LOCATION, or FACILITY if the distances came as the first matrix
    signs: NDArray[np.int8]  # [region, member of that side]: 1 inside, and −1 outside


def find_regions(model: Model) -> Regions | None:
    """Return the regions of the matrix that they explain better, or None if neither fits well."""
    return _regions_of(*(tuple(map(tuple, each.tolist())) for each in (model.flow, model.distance)))


@lru_cache(maxsize=4)  # Every node of a resumed run starts cold, and asks for the regions.
def _regions_of(*matrices: tuple[tuple[int, ...], ...]) -> Regions | None:
    fits = [_fit(np.array(matrix, float)) for matrix in matrices]
    side = min(LOCATION, FACILITY, key=lambda side: fits[side][0])
    unexplained, inside = fits[side]
    if unexplained > MOST_UNEXPLAINED:
        return None
    return Regions(side, np.where(inside, 1, -1).astype(np.int8))


def _fit(matrix: Doubles) -> tuple[float, NDArray[np.bool_]]:
    """Fit regions to a matrix, and return the share of variance left unexplained, and the regions.

    They are given as [region, member]: whether the member is inside.
    """
    distance = matrix + matrix.T
    inside, target = _candidates(distance), _interactions(distance[None])[0]
    if not (len(inside) and target.any()):
        return 1.0, inside
    target /= np.linalg.norm(target)
    parts = _interactions((inside[:, :, None] != inside[:, None]).astype(float))
    parts /= np.linalg.norm(parts, axis=1, keepdims=True)
    # We want few regions, so they are taken one at a time, by what each would explain.
    kept, left = np.zeros(0, np.int64), target
    with suppress(RuntimeError, np.linalg.LinAlgError):  # if a fit fails, the last one stands
        for _ in range(3 * MOST_REGIONS):
            if (promise := parts @ left).max() < _LEAST_WEIGHT:
                break
            tried = np.append(kept, promise.argmax())
            weights = nnls(parts[tried].T, target)[0]
            heaviest = np.argsort(-weights)[: (weights > _LEAST_WEIGHT).sum()]
            kept, left = tried[heaviest], target - weights[heaviest] @ parts[tried[heaviest]]
            if len(kept) == MOST_REGIONS:
                break
    return float(left @ left), inside[kept]


def _candidates(distance: Doubles) -> NDArray[np.bool_]:
    """Return the distinct halves and balls, as [region, member]: whether the member is inside."""
    n = len(distance)
    distance = np.where(np.eye(n), -np.inf, distance)
    halves, balls = distance[:, None] < distance, distance[:, None] <= distance[:, :, None]
    inside: NDArray[np.bool_] = np.concatenate([halves, balls]).reshape(-1, n)
    # A region and the rest part the same pairs, and one member alone is a linear cost.
    inside = np.unique(inside ^ inside[:, :1], axis=0)
    sizes = inside.sum(axis=1)
    return inside.compress((sizes > 1) & (sizes < n - 1), axis=0)


def _interactions(matrices: Doubles) -> Doubles:
    """Return each symmetric matrix's entries above its zero diagonal, less the best r_a + r_b."""
    n = matrices.shape[-1]
    sums, (a, b) = matrices.sum(axis=2), np.triu_indices(n, 1)
    own = (sums - sums.sum(axis=1, keepdims=True) / (2 * n - 2)) / max(n - 2, 1)
    left: Doubles = matrices[:, a, b] - own[:, a] - own[:, b]
    return left
