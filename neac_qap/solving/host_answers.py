"""What the host finds when it is given only the problem. The check holds a run to this."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from neac_qap.host.control import Phase, RunControl, SearchProgress
from neac_qap.host.reference import solve_reference
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.io.records import infinity
from neac_qap.methods.searches.proven import TwinTree
from neac_qap.problem import Problem

# Below this n, bounding every child before branching takes several times the work that it saves.
# That is felt only while the reference solver is not yet compiled, as it often is not in a check.
_LEAST_N_FOR_TRIALS = 12


class HostAnswer(NamedTuple):
    """The reference solver's optimum, and the twin's tree."""

    optimum: SearchProgress
    tree: TwinTree | None  # There is one if the search has a twin, and the optimum was proved.

    @property
    def is_whole(self) -> bool:
        """Whether no limit stopped the reference solver, or the twin."""
        return self.optimum.proved and (self.tree is None or self.tree.progress.proved)


class HostAnswers:
    """The host's answers within one study, whose methods would each ask it the same question.

    Threads may share it. Two that ask at once both work the answer out, so that neither waits.
    """

    def __init__(self) -> None:
        self._answers: dict[Hashable, HostAnswer] = {}

    def get(
        self, problem: Problem, method: MachineMethod, work_out: Callable[[], HostAnswer]
    ) -> HostAnswer:
        """Return the answer for this problem and twin, and work it out unless it is known."""
        key = problem.fingerprint(), method.algorithm.twin, method.word_digits
        answer = self._answers.get(key) or work_out()
        if answer.is_whole:
            self._answers[key] = answer
        return answer


def host_answer(
    problem: Problem,
    method: MachineMethod,
    control_for: Callable[[Phase], RunControl],
    threads: int,
) -> HostAnswer:
    """Prove the optimum with the reference solver, and then walk the tree with the twin."""
    trials = problem.n >= _LEAST_N_FOR_TRIALS
    optimum = solve_reference(problem, control_for(Phase.CHECKING_OPTIMUM), threads, trials)
    twin = method.algorithm.twin
    if twin is None or not optimum.proved:
        return HostAnswer(optimum, None)
    control = control_for(Phase.CHECKING_TREE)
    return HostAnswer(optimum, twin(problem, control, infinity(method.word_digits)))
