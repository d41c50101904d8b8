"""The Result that the library returns, which prints as the command line does."""

import warnings

from neac_qap.messages.errors import InputError
from neac_qap.problem import Problem
from neac_qap.report.sheet import Sheet
from neac_qap.report.summary import summary
from neac_qap.solving import result
from neac_qap.solving.outcome import UNSAVED, Outcome


class Result(result.Result):
    """What a solve found. The fields are those of the JSON output, but `assignment` counts from 0.

    Costs and bounds are in the user's units: `int`, or `float` if it has decimals.
    """

    __slots__ = ("_summary",)  # a slot, so that `vars` gives only the fields
    _summary: Sheet

    def __str__(self) -> str:
        return str(self._summary) if hasattr(self, "_summary") else repr(self)

    def _repr_html_(self) -> str | None:
        return self._summary.html() if hasattr(self, "_summary") else None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` holds the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type, tuple[Result], dict[str, object]]:
        return type(self), (self.result,), vars(self)


def public_result(problem: Problem, outcome: Outcome, stacklevel: int = 3) -> Result:
    """Return the Result and issue its warnings, or raise if it was interrupted or unsaved."""
    found = Result(**vars(outcome.result))
    found._summary = summary(problem, outcome)
    for warning in outcome.warnings:
        warnings.warn(warning, stacklevel=stacklevel)
    if outcome.interrupted:
        raise Interrupted(found)
    if outcome.unsaved:
        error = InputError(UNSAVED)
        vars(error).update(result=found)
        raise error
    return found
