"""Holding the machine's results to the host's solvers."""

from collections.abc import Callable

from neac_qap.host.reference import solve_reference
from neac_qap.host.supervision import Findings, Phase, Supervisor
from neac_qap.methods.records import infinity
from neac_qap.problem import Problem
from neac_qap.problem.errors import CheckError
from neac_qap.solving.machine_run import MachineRun


def check_solution(problem: Problem, findings: Findings) -> None:
    """The punched cost must be the punched assignment's. This is cheap, so it is always done."""
    assignment = findings.assignment
    if assignment is None:
        if findings.proved:
            raise CheckError("the machine halted without a solution")
    elif sorted(assignment) != list(range(problem.n)) or problem.cost(assignment) != findings.cost:
        places = " ".join(str(location + 1) for location in assignment)
        raise CheckError(f"the machine's assignment {places} does not cost {findings.cost}")


def confirm(
    problem: Problem, run: MachineRun, supervise: Callable[[Phase], Supervisor], threads: int
) -> bool:
    """Prove the optimum again, from nothing, and walk the tree again. False if stopped first."""
    claimed = run.log.findings
    reference = solve_reference(problem, supervise(Phase.CHECKING_OPTIMUM), threads)
    if not reference.proved:
        return False
    if reference.cost != claimed.cost:
        raise CheckError(
            f"the machine's optimum is {claimed.cost}, but the reference's is {reference.cost}"
        )
    if run.method.search.twin is None:
        return True
    twin = run.method.search.twin(
        problem, supervise(Phase.CHECKING_TREE), infinity(run.method.word_digits)
    )
    if twin.findings.proved and (twin.checksum, twin.findings.nodes) != (
        run.log.checksum,
        claimed.nodes,
    ):
        raise CheckError(
            f"the machine's tree of {claimed.nodes:,} nodes is not the twin's"
            f" of {twin.findings.nodes:,}"
        )
    return twin.findings.proved
