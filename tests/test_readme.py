"""The README's commands and its Python run as typed, and give what it shows."""

import doctest
import json
import re
import shlex
import shutil

import pytest

from tests.manual import ROOT, commands, page, shows

README = page("README.md")
COMMANDS = commands(README)


@pytest.fixture(autouse=True)
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)


def test_it_has_commands_of_both_kinds():
    assert {bool(shown) for _, shown in COMMANDS} == {True, False}


@pytest.mark.long
@pytest.mark.parametrize(("command", "shown"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_a_command(cli, command, shown):
    ran = cli(*shlex.split(command, comments=True))
    assert ran.code == 0, ran.err
    assert shows(ran.out, shown), ran.out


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
    def anchors(file):
        headings = re.findall(r"^#+ (.*)", page(file), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for file in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page(file)):
            target = file.parent / path if path else file
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{file.name}: {path}#{anchor}")
    assert not broken
