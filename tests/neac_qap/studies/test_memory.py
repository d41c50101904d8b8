"""The range that `memory` gives holds every run, and is the one that `estimate` gives."""

import json
import re
from pathlib import Path

import pytest

import neac_qap
from neac_qap.methods import MACHINE_METHODS
from neac_qap.studies import words
from tests.texts import says

STARTER = Path(__file__).parents[3] / "docs/examples/starter.asm"


@pytest.mark.long
@pytest.mark.parametrize("family", ["uniform", "grid"])
@pytest.mark.parametrize("method", list(map(str, MACHINE_METHODS)))
@pytest.mark.parametrize(
    "sizes",
    [range(1, 7), range(7, 9)],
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
    assert says(
        said, "fits at n = 9 to 10; not proved to fit at n = 11 to 13; cannot fit at n = 14"
    )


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


def sizes_in(spans):
    ends = (list(map(int, span.split(" to "))) for span in spans.split(", "))
    return [n for own in ends for n in range(own[0], own[-1] + 1)]


@pytest.mark.parametrize("method", list(map(str, MACHINE_METHODS)))
@pytest.mark.parametrize(
    "sizes",
    [[1, 2, 3, 6, 7, 9], pytest.param(range(1, 31), marks=pytest.mark.long)],
    ids=["some", "all"],
)
def test_the_sentences_agree_with_the_rows(method, sizes):
    def verdict(row, store):
        if row.words_needed > store:
            return "cannot fit"
        if row.words_at_most is None:
            return "not worked out"
        return "fits" if row.words_at_most <= store else "not proved to fit"

    for store in 1000, 1900, 2048:
        table = neac_qap.memory(sizes, methods=method, store_words=store)
        (sentence,) = re.findall(rf"^{method}: (.*)\.$", repr(table), re.MULTILINE)
        clauses = (clause.split(" at n = ") for clause in sentence.split("; "))
        said = [(n, words) for words, spans in clauses for n in sizes_in(spans)]
        assert said == [(row.n, verdict(row, store)) for row in table]
        assert [n for n, _ in said] == list(sizes)
        assert [row.fits for row in table] == [
            {"fits": True, "cannot fit": False}.get(words) for _, words in said
        ]


def test_no_span_crosses_a_gap_in_which_the_verdict_differs():
    how = {"methods": "gilmore-lawler", "store_words": 1900}
    assert "fits at n = 19, 22." in repr(neac_qap.memory([19, 22], **how))
    assert neac_qap.memory(20, **how)[0].fits is False


def test_a_set_up_that_was_given_up_is_told_from_a_fit_that_is_not_proved(monkeypatch):
    monkeypatch.setattr(words.set_up, "__defaults__", (20_000,))
    said = repr(neac_qap.memory([5, 12], methods="streaming", store_words=1500))
    assert "fits at n = 5; not worked out at n = 12." in said and "not proved" not in said


def test_each_panel_marks_where_its_method_stops_fitting():
    figure = neac_qap.memory("6-16").plot(style="print")
    marks = {
        axes.get_title("left").split(":")[0]: [text.get_text() for text in axes.texts]
        for axes in figure.axes
    }
    assert marks == {"corners": ["10", "14"], "streaming": ["8", "16"], "full-matrix": ["7", "9"]}
    for axes in figure.axes:
        assert axes.get_yscale() == "linear" and 2048 < axes.get_ylim()[1] < 2 * 2048
