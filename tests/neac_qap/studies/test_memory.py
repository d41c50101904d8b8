"""The range that `memory` gives holds every run, and is the one that `estimate` gives."""

import json
from pathlib import Path

import pytest

import neac_qap
from neac_qap.methods import MACHINE_METHODS

STARTER = Path(__file__).parents[3] / "docs/examples/starter.asm"


@pytest.mark.parametrize("family", ["uniform", "grid"])
@pytest.mark.parametrize("method", list(map(str, MACHINE_METHODS)))
@pytest.mark.parametrize(
    "sizes",
    [range(1, 7), pytest.param(range(7, 9), marks=pytest.mark.long)],
    ids=["small", "large"],
)
def test_seeded_runs_lie_within_the_range(method, family, sizes):
    for row in neac_qap.memory(sizes, methods=method, family=family):
        for seed in range(1, 9):
            problem = neac_qap.load(f"{family}:{row.n}:{seed}")
            result = neac_qap.solve(problem, method=method, store_words=4096, check=False)
            assert row.words_needed <= result.store.peak <= row.words_at_most, (row, seed)


def test_the_json_and_the_verdicts(cli):
    rows = json.loads(cli("memory", "--sizes", "10,13,14", "--method", "corners", "--json").out)
    assert [row["fits"] for row in rows] == [True, None, False]
    assert rows[0] == {
        "method": "corners",
        "n": 10,
        "words_needed": 1500,
        "words_at_most": 1982,
        "fits": True,
    }
    said = cli("memory", "--sizes", "9-14", "--method", "corners").out
    assert "fits at n = 9 to 10; not proved to fit at n = 11 to 13; cannot fit at n = 14" in said


def test_a_users_program_has_a_least_and_no_most(cli):
    rows = neac_qap.memory([3, 5, 30, 31], methods=[STARTER], store_words=1500)
    assert [(row.words_at_most, row.fits) for row in rows] == [
        (None, fits) for fits in (None, None, False, None)
    ]
    for row in rows[:2]:
        result = neac_qap.solve(neac_qap.load(f"uniform:{row.n}:1"), method=STARTER)
        assert row.words_needed == result.store.peak
    said = "starter.asm: most not known at n = 3, 5; cannot fit at n = 30; not taken at n = 31."
    assert said in repr(rows)


def test_it_agrees_with_estimate():
    (row,) = neac_qap.memory(6, methods="streaming", store_words=1000)
    found = neac_qap.estimate(neac_qap.load("uniform:6:1"), store_words=1000)
    assert (row.words_at_most, row.fits) == (found.words_at_most, None)
    assert row.words_needed <= found.words_needed


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--method", "reference"], "unknown method"),
        (["--sizes", "0-4"], "--sizes"),
        (["--store-words", "0"], "--store-words"),
        (["--width", "84"], "width must be a number from 85"),
        (["--width", "nan"], "width must be a number from 85"),
    ],
)
def test_refusals(cli, arguments, cause):
    ran = cli("memory", *arguments)
    assert (ran.code, ran.out) == (2, "") and cause in ran.err
