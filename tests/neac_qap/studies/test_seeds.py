"""A sweep takes any seeds, and a folder of them can be extended."""

import json

import numpy as np
import pytest

import neac_qap


@pytest.mark.parametrize(
    ("given", "seeds"),
    [
        (2, [1, 2]),
        ("2", [1, 2]),
        ("501-502", [501, 502]),
        ("9, 0-1,9", [0, 1, 9]),
        ("7-7", [7]),
        ([7], [7]),
        (np.arange(5, 7), [5, 6]),
    ],
    ids=str,
)
def test_each_row_is_of_the_problem_that_its_seed_names(given, seeds):
    rows = neac_qap.sweep([4], given, methods=["twin"]).rows
    problems = (neac_qap.load(f"uniform:4:{seed}") for seed in seeds)
    assert [row.seed for row in rows] == seeds
    assert [row.cost for row in rows] == [neac_qap.solve(each).cost for each in problems]


@pytest.mark.parametrize("seeds", ["0", "1001", "-3", "9-5", "1-999999999", "5,", "1.5", "", "x"])
def test_bad_seeds_are_refused(cli, tmp_path, seeds):
    ran = cli("sweep", "--sizes=4", f"--seeds={seeds}", "--out", tmp_path / "out")
    assert ran.code == 2 and "seed" in ran.err and not (tmp_path / "out").exists()


def test_a_folder_gains_other_seeds_and_runs_only_those(cli, tmp_path, no_plots):
    def made(seeds):
        ran = cli("sweep", "--sizes=4", "--method=twin", "--seeds", seeds, "--out", tmp_path)
        return ran.err.count("twin: optimal"), json.loads(settings.read_text())["seeds"]

    settings = tmp_path / "sweep.json"
    assert made("2") == (2, 2)
    assert made("2-3") == (1, 3)
    assert made("501-502") == (2, [1, 2, 3, 501, 502])
    assert made("502-503,1") == (1, [1, 2, 3, 501, 502, 503])
    figure = neac_qap.open_sweep(tmp_path).plot()
    assert any("6 seeds; median" in text.get_text() for text in figure.texts)
