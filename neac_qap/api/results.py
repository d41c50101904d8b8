"""Results as the library hands them out: with the command line's words, and fit for a notebook."""

import warnings

from neac_qap.host.control import Observer, unobserved
from neac_qap.problem import Problem
from neac_qap.problem.errors import InputError
from neac_qap.report.sheet import Sheet
from neac_qap.report.summary import summary
from neac_qap.solving import result
from neac_qap.solving.options import Options
from neac_qap.solving.run import UNSAVED, Outcome, run_problem


class Result(result.Result):
    """What a solve found. The fields are those of the JSON output, but `assignment` counts from 0.

    Costs and bounds are in the problem's units: `int`, or `float` if it has decimals.
    """

    __slots__ = ("_summary",)  # a slot, so that `vars` gives only the fields
    _summary: Sheet

    def __str__(self) -> str:
        return self._summary.text() if hasattr(self, "_summary") else repr(self)

    def _repr_html_(self) -> str | None:
        return self._summary.html() if hasattr(self, "_summary") else None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type, tuple[Result], dict[str, object]]:
        return type(self), (self.result,), vars(self)


def result_of(problem: Problem, options: Options, observer: Observer = unobserved) -> Result:
    return delivered(problem, run_problem(problem, options, observer))


def delivered(problem: Problem, outcome: Outcome) -> Result:
    """Gives the outcome's warnings, and raises if it was interrupted or could not be saved."""
    found = Result(**vars(outcome.result))
    found._summary = summary(problem, outcome)
    for warning in outcome.warnings:
        warnings.warn(warning, stacklevel=4)
    if outcome.interrupted:
        raise Interrupted(found)
    if outcome.unsaved:
        error = InputError(UNSAVED)
        vars(error).update(result=found)
        raise error
    return found
