import pytest

from neac_qap.formats import ReadingOptions, load_problem
from neac_qap.formats.options import Metric

PLAIN_FLOW, PLAIN_DISTANCE = "0,3,8\n1,0,4\n7,2,0", "0,9,5\n9,0,6\n5,6,0"


@pytest.fixture
def read(tmp_path):
    def read(flow=PLAIN_FLOW, distance=PLAIN_DISTANCE, **options):
        for name, text in (("flow.csv", flow), ("distance.csv", distance)):
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        paths = tmp_path / "flow.csv", tmp_path / "distance.csv"
        return load_problem(None, *paths, ReadingOptions(**options))

    return read


@pytest.fixture
def locate(tmp_path):
    def locate(text, **options):
        (tmp_path / "f").write_text("0,1\n1,0")
        (tmp_path / "c").write_text(text)
        places = {"coordinates": tmp_path / "c", "metric": Metric.MANHATTAN}
        return load_problem(None, tmp_path / "f", options=ReadingOptions(**options), **places)

    return locate
