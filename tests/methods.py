"""The methods by name, for tests that are about one of them."""

import pytest

from neac_qap.methods import MACHINE_METHODS, SWEEP_METHODS
from neac_qap.methods.lookup import find_methods
from neac_qap.methods.searches.proven import PAIR_SEARCH


def methods(names):
    return tuple(find_methods(names.split(), SWEEP_METHODS))


PAIR_METHODS = [method for method in MACHINE_METHODS if method.algorithm is PAIR_SEARCH]
STREAMING, DIFFERENCES, FULL_MATRIX, PACKED, *_ = PAIR_METHODS
CORNERS, ENUMERATION, GILMORE_LAWLER, REFERENCE = methods(
    "corners enumeration gilmore-lawler reference"
)
ON_PAIRS = [*PAIR_METHODS, CORNERS]


def quick_for(*names):
    """Return the machine's methods as parameters. The tests of all but those named are long."""
    return [
        pytest.param(method, marks=[] if method.name in names else pytest.mark.long)
        for method in MACHINE_METHODS
    ]
