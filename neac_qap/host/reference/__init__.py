"""The reference solver, which is exact for any problem and shares no code with the machine's.

run                 the loop over a run's phases; start reading here
heuristic/          finding good assignments
gilmore_lawler/     branch and bound with the Gilmore–Lawler bound, on threads
sdp/                branch and bound with the SDP bound, on threads
sharing/            either search, shared out over a cluster
policy              which bound is used when, and how much work the heuristic gets
model               the problem in small integers, as the compiled code takes it

The other modules serve several of those.
"""

from neac_qap.host.control import RunControl, SearchProgress
from neac_qap.host.reference.run import ReferenceCheckpoint, ReferenceRun
from neac_qap.problem import Problem

__all__ = ["ReferenceCheckpoint", "ReferenceRun", "solve_reference"]


def solve_reference(
    problem: Problem, control: RunControl, threads: int = 1, trials: bool = True
) -> SearchProgress:
    """Search from the start until the optimum is proved, or the control says to stop."""
    start = ReferenceCheckpoint(SearchProgress(problem.simple_bound()))
    run = ReferenceRun(problem, control, threads, start, trials=trials)
    run.advance()
    return run.progress
