"""The twin as a method. It is the pair search, at sizes that the machine cannot reach."""

from neac_qap.host.control import RunControl
from neac_qap.host.reference import ReferenceCheckpoint
from neac_qap.host.twin import run_twin
from neac_qap.problem import Problem


class TwinRun:
    """The twin as a HostRun. It keeps no open nodes, so a resumed run would begin again."""

    def __init__(
        self, problem: Problem, control: RunControl, _: int, start: ReferenceCheckpoint, __: object
    ) -> None:
        self.progress = start.progress
        self._problem, self._control, self._start = problem, control, start

    def advance(self) -> None:
        self.progress = run_twin(self._problem, self._control).progress

    def checkpoint(self) -> ReferenceCheckpoint:
        return self._start
