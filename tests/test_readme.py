"""The README's commands and its Python run as typed, and give what it shows."""

import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8")
SHOWN = re.findall(r"^\$ neac-qap (.*)\n((?:(?!\$ |```).*\n)*)", README, re.MULTILINE)
UNSHOWN = [(command, "") for command in re.findall(r"^neac-qap (.*)", README, re.MULTILINE)]


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)


def test_it_has_commands_of_both_kinds():
    assert len(SHOWN) >= 3 and UNSHOWN


@pytest.mark.long
@pytest.mark.parametrize(("command", "shown"), SHOWN + UNSHOWN, ids=[c for c, _ in SHOWN + UNSHOWN])
def test_a_command(cli, command, shown):
    ran = cli(*shlex.split(command, comments=True))
    assert ran.code == 0, ran.err
    printed = iter(ran.out.splitlines())  # the README leaves lines out, but keeps their order
    assert all(line in printed for line in shown.splitlines() if line != "…"), ran.out


def test_its_python():
    (source,) = re.findall(r"```pycon\n(.*?)```", README, re.DOTALL)
    examples = doctest.DocTestParser().get_doctest(source, {}, "README", None, 0)
    assert doctest.DocTestRunner().run(examples) == (0, source.count(">>>"))


def test_the_examples_are_one_problem(cli):
    tables = "--flow", "docs/examples/trips.csv", "--distance", "docs/examples/metres.csv"
    sources = tables, ["docs/examples/workshop.xlsx"], ["docs/examples/workshop.dat"]
    csv, workbook, plain = (json.loads(cli("show", *each, "--json").out) for each in sources)
    assert csv == workbook and csv["facility_names"][0] == "Receiving" and not csv["notes"]
    assert (csv["flow"], csv["distance"]) == (plain["flow"], plain["distance"])


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                path,
                anchor,
            )
