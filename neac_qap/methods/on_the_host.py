"""The note's search on the host, which counts its nodes further than the machine can."""

from collections.abc import Callable

from neac_qap.host.control import Supervisor
from neac_qap.host.reference import Progress, ReferenceRun
from neac_qap.host.twin import run_twin
from neac_qap.methods.description import HostMethod, Search
from neac_qap.methods.pair_search import PAIR_SEARCH
from neac_qap.problem import Problem


class _TwinRun:
    """It keeps no open nodes, so a later run would begin again."""

    def __init__(
        self, problem: Problem, supervisor: Supervisor, _: int, start: Progress, __: object
    ) -> None:
        self.findings = start.findings
        self._problem, self._supervisor, self._start = problem, supervisor, start

    def advance(self, between_rounds: Callable[[], None]) -> None:
        self.findings = run_twin(self._problem, self._supervisor).findings

    def progress(self) -> Progress:
        return self._start


TWIN = HostMethod(name="twin", search=PAIR_SEARCH, begin=_TwinRun)
REFERENCE = HostMethod(
    name="reference", search=Search(name="the reference search"), begin=ReferenceRun
)
