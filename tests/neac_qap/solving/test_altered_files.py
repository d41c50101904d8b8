"""Whatever is done to a saved run or a sweep's table, we neither crash nor blame ourselves."""

import csv
import gzip
import json
import random
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from neac_qap.solving.checkpoints import files

ODD = [float("nan"), float("inf"), {}, [], None, True, "x", -1, 0, 0.5, 7, 10**18, 10**400, [[]]]
SWEEP = Path(__file__).parents[1] / "studies/format-1"


@pytest.fixture
def saved(cli, tmp_path):
    def saved(*options):
        cli("solve", "uniform:5:1", "--save", tmp_path / "whole", *options)
        return json.loads(gzip.decompress((tmp_path / "whole").read_bytes()))

    return saved


@pytest.fixture
def resume(cli, tmp_path):
    def resume(document, *options):
        (tmp_path / "run").write_bytes(gzip.compress(json.dumps(document).encode(), 1))
        return cli("solve", "uniform:5:1", "--resume", tmp_path / "run", "--threads", 1, *options)

    return resume


def altered(rng, value):
    """One value somewhere within is replaced or dropped."""
    if not (isinstance(value, dict | list) and value) or rng.random() < 0.12:
        return rng.choice(ODD)
    copy = value.copy()
    key = rng.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
    if rng.random() < 0.05:
        del copy[key]
    else:
        copy[key] = altered(rng, copy[key])
    return copy


ON_THE_MACHINE = "--trace", "--max-orders", 20_000


@pytest.mark.parametrize(
    "options",
    [
        ["--method", "streaming", *ON_THE_MACHINE],
        ["--method", "enumeration", *ON_THE_MACHINE],
        ["--method", "reference", "--time-limit", 0],
    ],
    ids=lambda options: options[1],
)
@pytest.mark.seeded
def test_any_altered_run(saved, resume, options):
    document, rng = saved(*options), random.Random(1)
    if options[1] == "reference":
        document["open"] = [[[[0, k]], 0, 2**57] for k in range(5)]
    limits = ["--trace", "--max-orders", 10**6] if "--trace" in options else []
    codes = set()
    for _ in range(settings().max_examples):
        ran = resume(altered(rng, document), *limits, *["--json"] * rng.randrange(2))
        assert ran.code != 1 or "may have been altered" in ran.err, ran.err
        codes.add(ran.code)
    assert {0, 2} <= codes


@pytest.mark.libraries
@pytest.mark.parametrize(
    ("options", "edit", "key"),
    [
        ([], lambda d: d.update(seconds=float("nan")), "`seconds`"),
        ([], lambda d: d["punched"].update(solutions={}), "`punched.solutions`"),
        ([], lambda d: d["findings"].pop("nodes"), "`nodes`"),
        (["--method", "reference"], lambda d: d.update(effort=10**400), "`effort`"),
    ],
)
def test_a_refusal_names_the_key(saved, resume, options, edit, key):
    edit(document := saved(*options))
    ran = resume(document)
    assert ran.code == 2 and key in ran.err


def test_a_failed_check_says_that_the_file_may_be_at_fault(saved, resume):
    document = saved("--max-orders", 20_000)
    document["punched"]["checksum"] += 1
    ran = resume(document)
    assert ran.code == 1 and "may have been altered" in ran.err


def test_a_file_that_packs_too_well_is_not_unpacked(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_ANY_RUN_BYTES", 2**20)
    (tmp_path / "run").write_bytes(gzip.compress(b" " * 2**24))
    ran = cli("solve", "paper", "--resume", tmp_path / "run")
    assert ran.code == 2 and "unpacks to over the limit of 3 MiB" in ran.err


@pytest.mark.parametrize("text", ["9" * 400, "nan", "1e999", "-1", "soon"])
def test_any_altered_count_in_a_sweep(cli, tmp_path, text):
    plan = json.loads((SWEEP / "sweep.json").read_text())
    options = ["--sizes", ",".join(map(str, plan["sizes"])), "--seeds", plan["seeds"]]
    options += [word for method in plan["methods"] for word in ("--method", method)]
    for name in ("family", "store_words", "max_orders", "max_nodes"):
        options += [f"--{name.replace('_', '-')}", plan[name]]
    header, first, *rest = csv.reader((SWEEP / "runs.csv").read_text().splitlines())
    shutil.copy(SWEEP / "sweep.json", tmp_path)
    for column in ("status", "fits", "nodes", "peak", "fetches", "period_seconds", "seconds"):
        row = [text if name == column else old for name, old in zip(header, first, strict=True)]
        (tmp_path / "runs.csv").write_text(
            "".join(",".join(r) + "\n" for r in (header, row, *rest))
        )
        ran = cli("sweep", "--out", tmp_path, *options)
        assert ran.code == 2 and f"row 2 cannot be read: `{column}`" in ran.err, ran.err
