"""Whatever a file holds, a reader gives a result or an InputError that names the file."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neac_qap import InputError
from neac_qap.formats import load_problem, qaplib
from neac_qap.problem.generated import paper_example
from neac_qap.solving.checkpoints.files import load_checkpoint
from neac_qap.solving.options import Options

READERS = {
    "p.dat": lambda path: load_problem(str(path)),
    "p.xlsx": lambda path: load_problem(str(path)),
    "flow.csv": lambda path: load_problem(None, path, path.with_name("plain.csv")),
    "distance.csv": lambda path: load_problem(None, path.with_name("plain.csv"), path),
    "p.sln": lambda path: qaplib.read_solution(path, paper_example()),
    "p.run": lambda path: load_checkpoint(path, paper_example(), Options()),
}

cells = st.sampled_from(
    ["", "", "0", "1", "2", "4", "1.5", "1,234", "-", "a", "b", "Total", '"', "é"]
)
near_tables = st.builds(
    lambda rows, delimiter: "\n".join(delimiter.join(row) for row in rows).encode(),
    st.lists(st.lists(cells, max_size=5), max_size=5),
    st.sampled_from(",;\t "),
)


@pytest.mark.parametrize("name", READERS)
@settings(max_examples=3 * settings().max_examples)
@given(data=st.binary() | near_tables)
def test_no_other_exception(tmp_path, name, data):
    (tmp_path / "plain.csv").write_text("0,1\n1,0")
    (tmp_path / name).write_bytes(data)
    try:
        assert READERS[name](tmp_path / name) is not None
    except InputError as error:
        assert name in str(error)
