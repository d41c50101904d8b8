"""The reference solver: exact, for any problem, and sharing no code with the machine's programs."""

from neac_qap.host.control import Findings, Supervisor
from neac_qap.host.reference.run import Progress, ReferenceRun
from neac_qap.problem import Problem

__all__ = ["Progress", "ReferenceRun", "solve_reference"]


def solve_reference(problem: Problem, supervisor: Supervisor, threads: int = 1) -> Findings:
    run = ReferenceRun(problem, supervisor, threads, Progress(Findings(problem.simple_bound())))
    run.advance()
    return run.findings
