"""The projected eigenvalue bound of Hadley, Rendl and Wolkowicz (1992).

Let the columns of V be an orthonormal basis of the vectors whose entries sum to 0. Every
permutation matrix is X = J/n + V Y Vᵀ for an orthogonal Y. For symmetric A and B, whose rows have
the sums a and b,

    tr(A X B Xᵀ) = tr(VᵀAV · Y · VᵀBV · Yᵀ) + (2/n) aᵀ X b − (Σa)(Σb)/n²

The first term is at least the rising eigenvalues of VᵀAV times the falling ones of VᵀBV. The second
is at least the rising a times the falling b.
"""

import math
from fractions import Fraction

import numpy as np

from neac_qap.host.reference.model import Model
from neac_qap.problem import is_symmetric


def eigenvalue_bound(model: Model) -> int:
    """Return a lower bound on the model's value, or 0 unless both its matrices are symmetric."""
    n, matrices = len(model.flow), (model.flow, model.distance)
    if n < 2 or not all(map(is_symmetric, matrices)):
        return 0
    # This reflection takes the first axis to the line of equal entries. V is its other columns.
    mirror = np.ones(n)
    mirror[0] += math.sqrt(n)
    v = (np.eye(n) - 2 * np.outer(mirror, mirror) / (mirror @ mirror))[:, 1:]
    reals = [matrix.astype(float) for matrix in matrices]
    rising, other = (np.linalg.eigvalsh(v.T @ matrix @ v) for matrix in reals)

    # Rounding in V, in the two products and in LAPACK amounts to changing A by at most a small
    # multiple of n^1.5 · ε · |A|, in the Frobenius norm. By Hoffman and Wielandt the eigenvalues
    # move no further than that, and by Cauchy and Schwarz the first term moves by at most that
    # times |B|. The same holds for B. The other terms are worked out exactly.
    margin = 64 * n * n * np.finfo(float).eps * math.prod(map(np.linalg.norm, reals))
    quadratic = Fraction(float(rising @ other[::-1] - margin))

    a, b = (sorted(matrix.astype(object).sum(axis=1)) for matrix in matrices)
    sums = Fraction(2 * sum(x * y for x, y in zip(a, reversed(b), strict=True)), n)
    # The linear costs are bounded apart: no row is below 0, and each column is used once.
    linear = sum(model.linear.min(axis=0).tolist())
    return max(0, math.ceil(quadratic + sums - Fraction(sum(a) * sum(b), n * n))) + linear
