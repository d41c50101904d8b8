"""A quadratic assignment problem, in whole numbers."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from neac_qap.messages.errors import InputError
from neac_qap.problem.decimals import Integers, Scaled, scale_array, unscale
from neac_qap.problem.provenance import Provenance

MAX_N = 500


class Origin(NamedTuple):
    """The files, and the sheets or tables within them, that a problem was read from."""

    flow: str
    distance: str


class PlacementConstraints(NamedTuple):
    """Where facilities may not go. The solvers see only a penalty in the linear costs."""

    barred: Integers  # [facility, location]: 1 or 0
    penalty: int
    ceiling: int  # a cost or a bound includes a penalty if and only if it is above this


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise Σ flow[k][l] · distance[p(k)][p(l)] + Σ linear[k][p(k)] over permutations p.

    The matrices are n × n. Facilities past the first `facilities` are padding, and cost nothing.
    """

    flow: Integers
    distance: Integers
    linear: Integers
    facilities: int
    places: int  # a cost in the user's units is this problem's / 10**places
    distance_places: int = 0  # of those places; the rest are the flows'
    facility_names: tuple[str, ...] | None = None
    location_names: tuple[str, ...] | None = None
    known_cost: Decimal | None = None  # as the file states it; never given to a solver
    coordinates: tuple[tuple[float, ...], ...] | None = None  # of the locations, if they were given
    constraints: PlacementConstraints | None = None
    origin: Origin | None = None
    notes: tuple[str, ...] = ()  # what a reader had to interpret
    provenances: tuple[Provenance, ...] = ()  # of the flows and the distances, if they are tables

    @classmethod
    def from_arrays(
        cls, flow: ArrayLike, distance: ArrayLike, linear: ArrayLike | None = None
    ) -> "Problem":
        return cls.from_scaled(
            as_matrix(flow, "flow"),
            as_matrix(distance, "distance"),
            None if linear is None else as_matrix(linear, "linear"),
        )

    @classmethod
    def from_scaled(cls, flow: Scaled, distance: Scaled, linear: Scaled | None = None) -> "Problem":
        """Build a problem from exact matrices, padding the facilities to match the locations."""
        check_square(flow, "flow")
        check_square(distance, "distance")
        facilities, n = len(flow.values), len(distance.values)
        if facilities > n:
            raise InputError(f"there are {facilities} facilities, but only {n} locations")
        if linear is None:
            linear = Scaled(np.zeros((facilities, n), object))
        if linear.values.shape != (facilities, n):
            raise InputError(f"linear must be {facilities} × {n}: facilities by locations")
        places = max(flow.places + distance.places, linear.places)
        return cls(
            flow=_padded(flow.with_places(places - distance.places), n),
            distance=distance.values,
            linear=_padded(linear.with_places(places), n),
            facilities=facilities,
            places=places,
            distance_places=distance.places,
        )

    @property
    def n(self) -> int:
        return len(self.distance)

    @property
    def placement_costs(self) -> Integers:
        """Return the cost of each facility at each location: linear cost plus the diagonals'."""
        costs: Integers = self.linear + np.outer(self.flow.diagonal(), self.distance.diagonal())
        return costs

    @property
    def own_linear(self) -> Integers:
        """Return the linear costs without any penalty."""
        if self.constraints is None:
            return self.linear
        own: Integers = self.linear - self.constraints.barred * self.constraints.penalty
        return own

    def as_given(self) -> tuple[Scaled, Scaled, Scaled]:
        """Return the flows, distances and linear costs, in the user's units and unpadded."""
        count = self.facilities
        return (
            Scaled(self.flow[:count, :count], self.places - self.distance_places),
            Scaled(self.distance, self.distance_places),
            Scaled(self.own_linear[:count], self.places),
        )

    def is_penalised(self, cost: int | None) -> bool:
        """Return whether a cost or a bound includes the penalty for breaking a constraint."""
        return self.constraints is not None and cost is not None and cost > self.constraints.ceiling

    def cost(self, assignment: Sequence[int]) -> int:
        """Return the cost of an assignment, in the problem's whole numbers.

        `assignment[k]` is the location of facility k, from 0. Padding may be left out.
        """
        at, count = list(assignment), len(assignment)
        pairs = self.flow[:count, :count] * self.distance[np.ix_(at, at)]
        return int(pairs.sum() + self.linear[range(count), at].sum())

    def simple_bound(self) -> int:
        """Return a lower bound that pairs the least flows with the greatest distances."""
        pairs = off_diagonal(self.flow), off_diagonal(self.distance)
        products = zip(sorted(pairs[0]), sorted(pairs[1], reverse=True), strict=True)
        return int(sum(f * d for f, d in products) + self.placement_costs.min(axis=1).sum())

    def in_user_units(self, cost: int) -> Decimal:
        return unscale(cost, self.places)

    def amount(self, cost: int) -> str:
        """Return a cost in the user's units, exact and without separators so that it pastes."""
        return f"{self.in_user_units(cost):f}"

    def fingerprint(self) -> str:
        """Return a hash of the problem's numbers, which ignores its names and its file's form."""
        matrices = (matrix.tolist() for matrix in (self.flow, self.distance, self.linear))
        return hashlib.sha256(repr([self.facilities, self.places, *matrices]).encode()).hexdigest()


def check_size(n: int, source: str) -> None:
    if not 1 <= n <= MAX_N:
        raise InputError(f"{source}: n must be from 1 to {MAX_N}, not {n}")


def check_square(matrix: Scaled, name: str) -> Scaled:
    rows, columns = matrix.values.shape
    if rows != columns:
        raise InputError(f"{name} must be square, not {rows} × {columns}")
    return matrix


def is_symmetric(matrix: Integers) -> bool:
    return bool((matrix == matrix.T).all())


def off_diagonal(matrix: Integers) -> Integers:
    return matrix[~np.eye(len(matrix), dtype=bool)]


def as_matrix(values: ArrayLike, name: str) -> Scaled:
    """Convert nested lists, an array or a sparse matrix exactly. `name` is for messages."""
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; fill them first")
    if hasattr(values, "toarray") and hasattr(values, "shape"):  # one of SciPy's sparse matrices
        for length in values.shape:
            check_size(length, name)
        values = values.toarray()
    if isinstance(values, list | tuple):
        _check_row_lengths(values, name)
    try:
        # NumPy would turn a list's large integers into floats if there were one float among them.
        array = np.array(values, object) if isinstance(values, list | tuple) else np.asarray(values)
    except ValueError:
        array = np.zeros(0)
    if array.ndim != 2:
        raise InputError(f"{name} must be a matrix, with rows of one length")
    for length in array.shape:
        check_size(length, name)
    return scale_array(array, name)


def _check_row_lengths(rows: Sequence[object], name: str) -> None:
    lengths = [len(row) for row in rows if isinstance(row, list | tuple) or np.ndim(row) == 1]  # type: ignore[arg-type]
    if len(lengths) == len(rows) and len(set(lengths)) > 1:
        usual = len(rows) if len(rows) in lengths else max(lengths, key=lengths.count)
        odd = next(k for k, length in enumerate(lengths) if length != usual)
        raise InputError(
            f"{name} must be a matrix, with rows of one length:"
            f" row {odd + 1} has {lengths[odd]} values, not {usual}"
        )


def _padded(matrix: Integers, n: int) -> Integers:
    square = np.zeros((n, n), object)
    square[: matrix.shape[0], : matrix.shape[1]] = matrix
    return square
