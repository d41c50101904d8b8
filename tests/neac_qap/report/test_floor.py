import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch

from neac_qap.problem import Problem
from neac_qap.problem.generated import generate_named
from neac_qap.report.plots.floor import draw_floor
from neac_qap.report.plots.sites import sites_of
from neac_qap.solving.options import Options
from neac_qap.solving.run import run_problem
from tests.methods import REFERENCE
from tests.texts import says

pytestmark = pytest.mark.libraries


def city_block(points):
    return abs(points[:, None] - points).sum(axis=2)


def drawn(problem):
    outcome = run_problem(problem, Options(REFERENCE, threads=1))
    figure = draw_floor(problem, outcome)
    (axes,) = figure.axes
    places = {text.get_text(): text.get_position() for text in axes.texts}
    lines = [child for child in axes.get_children() if isinstance(child, FancyArrowPatch)]
    return outcome.result, places, lines, " ".join(text.get_text() for text in figure.texts)


@pytest.mark.parametrize(
    ("n", "width", "shape"), [(12, 4, "3 × 4"), (12, 2, "2 × 6"), (10, 4, "3 × 4"), (5, 5, "1 × 5")]
)
def test_a_grid_is_recovered_in_any_order_and_at_any_spacing(n, width, shape):
    for seed in range(10):
        order = np.random.default_rng(seed).permutation(n)
        distance = city_block(np.stack(np.divmod(order, width), axis=1) * [7, 3])
        points, how = sites_of(distance / distance.max())
        assert shape in how
        assert np.allclose(city_block(points) * distance.max(), distance)


def test_other_distances_are_not_called_a_grid():
    points = np.stack(np.divmod(np.arange(12), 4), axis=1)
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    assert "sketch" in sites_of(distance / distance.max()).how


@pytest.mark.parametrize("exchanged", [False, True])
def test_the_picture_has_the_cost_of_the_answer_whichever_matrix_is_the_floor(exchanged):
    grid = generate_named("grid:9")
    result, places, lines, words = drawn(
        Problem.from_arrays(grid.distance, grid.flow) if exchanged else grid
    )
    assert ("Only the first matrix is a metric" in words) == exchanged and "3 × 3 grid" in words
    points = np.array([at for _, at in sorted(places.items())])  # by facility
    assert (grid.flow * city_block(points)).sum() * 4 == pytest.approx(result.cost)
    assert 9 <= len(lines) <= 18 and says(words, f"The heaviest {len(lines)} of 26")


@pytest.mark.parametrize("n", [1, 2, 3])
def test_tiny_and_empty_problems(n):
    zeros = np.zeros((n, n), int)
    assert len(drawn(Problem.from_arrays(zeros, zeros))[1]) == n
