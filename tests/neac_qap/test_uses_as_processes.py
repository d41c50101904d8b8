"""The commands as a user runs them: as processes, which decide for themselves when to compile.

Each runs on an empty cache, and then on the cache that it left. `finish` has the time-out.
"""

import csv
import os
import random
from itertools import product

import pytest

from emulator.runtime.disk_cache import CACHE_VARIABLE
from neac_qap.methods import SWEEP_METHODS
from neac_qap.problem.generated import Family, generate
from tests.oracles import enumerated_optimum
from tests.processes import finish, start

COMPILING = "neac-qap: compiling, which is needed only once\n"


@pytest.fixture
def command(tmp_path):
    def run(line):
        env = {CACHE_VARIABLE: str(tmp_path / "cache"), "NUMBA_CACHE_DIR": ""}
        code, out, err = finish(start(*line.split(), cwd=tmp_path, env=env))
        assert code == 0, err
        return out, err

    return run


def rows_in(folder):
    with (folder / "runs.csv").open() as table:
        return [row | {"seconds": None} for row in csv.DictReader(table)]


def test_confirming_a_fit(command):
    for _ in range(2):
        out, _ = command("solve uniform:6:1")
        assert out.startswith("Optimal, and it fits") and "passed" in out


@pytest.mark.long
def test_comparing_the_memory(command):
    first, second = (command("compare grid:6")[0] for _ in range(2))
    assert first == second and "peak words" in first


@pytest.mark.long
def test_plotting_the_nodes(command, tmp_path):
    command("sweep --sizes 4-7 --seeds 2 --jobs 2 --out first")
    command("sweep --sizes 4-7 --seeds 2 --jobs 2 --out second")
    rows = rows_in(tmp_path / "first")
    assert rows == rows_in(tmp_path / "second")
    assert [row["checked"] for row in rows] == ["true"] * 16


@pytest.mark.long
def test_a_sweep_on_the_host_ends_once_the_cache_is_warm(command, tmp_path):
    _, cold = command("sweep --sizes 10-12 --method reference --jobs 1 --out first")
    _, warm = command("sweep --sizes 10-12 --method reference --jobs 2 --out second")
    assert rows_in(tmp_path / "first") == rows_in(tmp_path / "second") != []
    assert (cold.count(COMPILING), warm.count(COMPILING)) == (1, 0)


@pytest.mark.long
@pytest.mark.parametrize(
    "line",
    ["estimate uniform:9:1", "machine run streaming --problem grid:7 --engine interpreter"],
    ids=["estimate", "machine"],
)
def test_every_command_says_when_it_compiles(command, line):
    assert command(line)[1].count(COMPILING) == 1


@pytest.mark.long
def test_random_sweeps_that_share_a_cache_all_end_with_the_right_rows(command, tmp_path):
    rng, names = random.Random(1), [method.name for method in SWEEP_METHODS]
    for number in range(int(os.environ.get("SWEEPS", 5))):
        sizes, seeds = sorted(rng.sample(range(1, 8), rng.randint(1, 4))), rng.randint(1, 5)
        methods, family = rng.sample(names, rng.randint(1, 3)), rng.choice(list(Family))
        command(
            f"sweep --out {number} --sizes {','.join(map(str, sizes))} --seeds {seeds}"
            f" --family {family} --jobs {rng.randint(1, 6)} --method {' --method '.join(methods)}"
        )
        optima = {
            (n, seed): enumerated_optimum(generate(family, n, seed))
            for n, seed in product(sizes, range(1, seeds + 1))
        }
        found = [
            (int(row["n"]), int(row["seed"]), row["method"], row["status"], int(row["cost"]))
            for row in rows_in(tmp_path / str(number))
        ]
        expected = [(*at, name, "optimal", optima[at]) for at, name in product(optima, methods)]
        assert sorted(found) == sorted(expected)
