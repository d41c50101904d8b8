"""The reference solver: exact, for any problem, and sharing no code with the machine's programs."""

from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.reference.run import ReferenceRun, SearchCheckpoint
from neac_qap.problem import Problem

__all__ = ["ReferenceRun", "SearchCheckpoint", "solve_reference"]


def solve_reference(problem: Problem, control: RunControl, threads: int = 1) -> SearchProgress:
    run = ReferenceRun(
        problem, control, threads, SearchCheckpoint(SearchProgress(problem.simple_bound()))
    )
    run.advance()
    return run.progress
