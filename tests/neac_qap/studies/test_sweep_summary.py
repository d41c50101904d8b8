"""A sweep's summary gives only what its runs establish."""

import re

import pandas
import pytest

import neac_qap

pytestmark = pytest.mark.usefixtures("no_plots")


def test_the_file_and_the_study_have_the_statistics_of_the_runs(tmp_path):
    study = neac_qap.sweep([4, 5], 4, methods=["streaming", "twin"], store_words=792, out=tmp_path)
    saved = pandas.read_csv(tmp_path / "summary.csv")
    pandas.testing.assert_frame_equal(saved, pandas.DataFrame(study.summary))
    groups = pandas.read_csv(tmp_path / "runs.csv").groupby(["method", "n"])
    for name, column in {"words": "peak", "nodes": "nodes"}.items():
        expected = groups[column].agg(["median", "min", "max"]).fillna(-1).to_numpy()
        assert (saved.filter(like=name).fillna(-1).to_numpy() == expected).all()
    assert saved.period_seconds_median[1] == pytest.approx(groups.period_seconds.median().iloc[1])
    fitting = sum(row.peak <= 792 for row in study.rows if row.n == 5 and row.peak)
    assert [row.fit for row in study.summary] == [4, fitting, None, None] and 0 < fitting < 4


def test_a_stopped_run_never_passes_for_a_finished_one(cli, tmp_path):
    whole = neac_qap.sweep([6], 3, methods=["corners"])
    least, middle, _ = sorted(row.fetches for row in whole.rows)
    (true,) = whole.summary
    for finished, limit in enumerate([least - 1, least, middle]):
        options = "--sizes=6", "--method=corners", f"--max-orders={limit}"
        line = cli("sweep", *options, "--out", tmp_path).out.splitlines()[2]
        (row,) = neac_qap.open_sweep(tmp_path).summary
        assert (row.runs, row.finished, row.fit) == (3, finished, finished)
        assert row.nodes_most is row.words_most is row.period_seconds_most is None
        assert all(x in (None, y) for x, y in zip(row[5:], true[5:], strict=True))
        assert all("≥" in figure for figure in re.split(r"\s\s+", line)[-3:])
    assert (row.words_median, row.period_seconds_least) == (1121, true.period_seconds_least)


def test_times_at_two_speeds_have_no_median(tmp_path):
    for seeds, timing in ([1], "mark-iv"), ([2], "neac-2204"):
        neac_qap.sweep([4], seeds, methods=["corners"], timing=timing, out=tmp_path / timing)
    (row,) = neac_qap.open_sweep(tmp_path.iterdir()).summary
    assert (row.runs, row.period_seconds_median, row.timing) == (2, None, None) and row.words_median


def test_a_users_own_summary_is_kept_once(cli, tmp_path):
    (tmp_path / "summary.csv").write_text("my,own")
    first, second = (cli("sweep", "--sizes=4", "--out", tmp_path) for _ in range(2))
    assert "is kept as" in first.err and "is kept as" not in second.err
    assert [path.read_text() for path in tmp_path.glob("summary.csv.*")] == ["my,own"]
