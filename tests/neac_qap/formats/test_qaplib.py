import pytest
from hypothesis import given
from hypothesis import strategies as st

from neac_qap import InputError
from neac_qap.formats import load_problem, qaplib
from neac_qap.formats.files import MAX_FILE_BYTES
from neac_qap.problem.generated import paper_example
from tests.oracles import general_problems

MATRICES = "0 1 2\n3 0 4\n5 6 0\n\n0 7 8\n7 0 9\n8 9 0\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "p.dat").write_text(text)
        return load_problem(str(tmp_path / "p.dat"))

    return read


@given(general_problems(range(3, 8)), st.integers(2, 9), st.booleans(), st.booleans())
def test_random_problems_read_back_unchanged(read, problem, wrap, known_cost, solution):
    n, lines = problem.n, []
    for matrix in (problem.flow, problem.distance, problem.linear)[: 2 + problem.linear.any()]:
        lines += [" ".join(map(str, r[k : k + wrap])) for r in matrix for k in range(0, n, wrap)]
    tail = f"\n\n{' '.join(map(str, range(n, 0, -1)))}\n77" if solution else ""
    found = read(f" {n} {77 if known_cost else ''}\r\n\r\n" + "\r\n".join(lines) + tail)
    assert found.fingerprint() == problem.fingerprint()
    assert found.known_cost == (77 if known_cost or solution else None)


@pytest.mark.parametrize(
    "text",
    [
        f"3\n99\n{MATRICES}",
        f"plant 3 of 7\n3 99\n{MATRICES}",
        f"3 99 99\n{MATRICES}",
        f"3\n{MATRICES}\n99",
        f"# a comment\n3\n{MATRICES}3 99\n2 3 1",
        " ".join(f"3 99 {MATRICES}".split()),
    ],
)
def test_places_for_a_known_cost(read, text):
    problem = read(text)
    assert (problem.known_cost, problem.flow[0].tolist()) == (99, [0, 1, 2])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (MATRICES.replace(" ", ","), "should be n.*flow="),
        ("0\n", "from 1 to 500"),
        ("999999999\n1 2", "from 1 to 500"),
        (f"3\n{MATRICES[:-3]}", "18 numbers expected, 17 found"),
        (f"3 99\n{MATRICES[:-3]}", "18 numbers expected, 17 found"),
        (f"3\n{MATRICES.replace('4', '4 4')}", "row 3 has 4 values, not 3"),
        (f"3\n{MATRICES.replace('4', 'nan')}", "row 3, column 3 is not a number"),
        (f"3\n{MATRICES}5 5 5\n5 5", "neither a whole third matrix nor a solution"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=rf"p\.dat.*{cause}"):
        read(text)


def test_a_file_has_a_size_limit(tmp_path):
    with (tmp_path / "p.dat").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 32 MiB"):
        load_problem(str(tmp_path / "p.dat"))


@pytest.mark.parametrize(
    "text",
    ["4 403\n4 1 3 2", "4 403\n\n4,1,3,2,", "4\t403 3 0\n2 1", "4,403,4,1,3,2", "403\n4 1 3 2"],
)
def test_solution_forms(tmp_path, text):
    (tmp_path / "p.sln").write_text(text)
    assert qaplib.read_solution(tmp_path / "p.sln", paper_example()) == (403, [3, 0, 2, 1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5 1\n1 2 3 4 5", "n = 5"),
        ("4 1\n1 2 3", "expected"),
        ("4\n4 1 3 2", "expected"),
        ("4 1\n1 2 2 3", "none twice"),
    ],
)
def test_bad_solutions(tmp_path, text, cause):
    (tmp_path / "p.sln").write_text(text)
    with pytest.raises(InputError, match=cause):
        qaplib.read_solution(tmp_path / "p.sln", paper_example())
