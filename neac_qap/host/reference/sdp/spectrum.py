"""The negative part of a symmetric matrix that changes little from one call to the next.

Its eigenvectors are followed by one Rayleigh–Ritz step and one correction, which cost a fraction
of a decomposition. Vectors are rows throughout.
"""

from contextlib import suppress

import numpy as np

from neac_qap.host.reference.sdp.lapack import Singles, eigh

# Spare vectors lie just above zero, ready for eigenvalues that cross it. Many do in the first steps
# after a decomposition. Later the negative part mostly shrinks, and each idle vector costs time.
_FIRST_STEPS = 3
_FIRST_SPARES = 16  # kept for those first steps
_LATER_SPARES = 6  # kept after them

_STEPS_BETWEEN_DECOMPOSITIONS = 40
# The correction treats the eigenvalues that are not followed as one value, which is this fraction
# of the second largest.
_CENTRE = 0.6


class NegativePart:
    """A tracker of one changing matrix's negative eigenvalues and their vectors."""

    def __init__(self, settled: bool = True) -> None:
        """Start with no vectors. Unless `settled`, the matrix is at first decomposed often."""
        self._steps_left, self._interval = 0, _STEPS_BETWEEN_DECOMPOSITIONS if settled else 3
        self._basis = self._top = np.zeros((0, 0), np.float32)
        self._centre, self._steps_followed = 0.0, 0

    def factor(self, matrix: Singles) -> Singles:
        """Return F such that the matrix's negative part is close to −FᵀF."""
        if self._steps_left:
            self._steps_left -= 1
            with suppress(np.linalg.LinAlgError):
                return self._follow(matrix)
        self._steps_followed = 0
        values, vectors = eigh(matrix.copy())
        kept = int(np.searchsorted(values, 0)) + _FIRST_SPARES
        # Following most of the spectrum would cost as much as finding it all.
        if kept < 0.6 * len(values):
            self._steps_left, self._basis = self._interval - 1, vectors[:kept].copy()
            self._interval = min(self._interval * 4 // 3, _STEPS_BETWEEN_DECOMPOSITIONS)
            self._top, self._centre = vectors[-1:].copy(), _CENTRE * float(values[-2])
        return _factor_of(values, vectors)

    def _follow(self, matrix: Singles) -> Singles:
        """Update the last call's eigenvectors to suit this matrix, and return F."""
        basis = self._basis
        images: Singles = basis @ matrix
        values, turns = eigh(images @ basis.T, basis @ basis.T)
        self._steps_followed += 1
        if self._steps_followed > _FIRST_STEPS:
            kept = np.searchsorted(values, 0) + _LATER_SPARES
            values, turns = values[:kept], turns[:kept]
        basis = turns @ basis
        residuals = turns @ images - values[:, None] * basis
        # The rest of the spectrum is treated as one value, but for the top, which stands far off.
        residuals -= (residuals @ self._top.T) * self._top
        basis -= residuals / (self._centre - values.clip(max=0))[:, None]
        basis -= (basis @ self._top.T) * self._top
        self._top = self._top @ matrix
        self._top -= (self._top @ basis.T) @ basis
        self._top /= np.linalg.norm(self._top)
        self._basis = basis
        if values[-2] < 0:
            self._steps_left = 0
        return _factor_of(values, basis)


def _factor_of(values: Singles, vectors: Singles) -> Singles:
    count = np.searchsorted(values, 0)
    factor: Singles = np.sqrt(-values[:count, None]) * vectors[:count]
    return factor
