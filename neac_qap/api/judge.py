"""The function `judge`, and what it returns."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

from neac_qap.api.problems import FileName, Problem, listed, load
from neac_qap.formats.outputs import MARKS, Output
from neac_qap.messages.errors import InputError
from neac_qap.methods.lookup import MethodName
from neac_qap.report.judgement import judgement_sheets, marks_csv
from neac_qap.studies import judging
from neac_qap.studies.judging.terms import Terms
from neac_qap.studies.judging.trials import Trial
from neac_qap.studies.judging.verdicts import Judging, Verdict


class Judgement(list[Verdict]):
    """A verdict for each program, with the fields of the JSON output. Print it for the ranking."""

    def __init__(self, found: Judging) -> None:
        super().__init__(found.verdicts)
        self._sheets = judgement_sheets(found)

    def __repr__(self) -> str:
        return "\n\n".join(str(sheet) for sheet in self._sheets)

    def _repr_html_(self) -> str:
        return "".join(sheet.html() for sheet in self._sheets)


def judge(
    programs: MethodName | Iterable[MethodName],
    *,
    seed: int | None = None,
    task: FileName | None = None,
    csv: FileName | None = None,
    must_fit: int | None = None,
    must_finish: int | None = None,
    max_orders: int | None = None,
    problems: Iterable[Problem | FileName] | None = None,
) -> Judgement:
    """Try programs on awkward problems, and rank those that pass, as `neac-qap judge` does.

    Parameters
    ----------
    programs : path or list of path
        The source files. The name of one of the machine's methods serves too.
    seed : int, optional
        Draws other problems, for the ranking too.
    task : str or path, optional
        A source whose `declare` lines say which problems every program must take.
    csv : str or path, optional
        A file to which the marks and their ranks are written as well.
    must_fit : int, optional
        A program fails if it runs out of store at any n up to this.
    must_finish : int, optional
        A program fails if it does not finish a run at any n up to this.
    max_orders : int, optional
        The limit on each run. The default is 100 million.
    problems : list of Problem or path, optional
        Your own problems, which every program must finish with the right answer.

    Returns
    -------
    Judgement
        A list with a verdict for each, in the same order. A verdict has `program`, `passed`,
        `words` and `orders`, and its `failure` says what went wrong.

    Raises
    ------
    InputError
        If no program is given, an option cannot be used, or no problem meets the task.
        A program that cannot be read or assembled only fails.

    Examples
    --------
    >>> (verdict,) = judge("no-such-file.asm")
    >>> verdict.passed, verdict.failure.came
    (False, 'cannot read no-such-file.asm: No such file or directory')
    """
    given = [programs] if isinstance(programs, str | os.PathLike) else list(programs)
    if not given or not all(isinstance(each, str | os.PathLike) for each in given):
        raise InputError("give the paths of one or more programs")
    task_path = None if task is None else Path(task)
    marks = None if csv is None else Output(Path(csv), MARKS, task_path, *map(Path, given))
    trials = tuple(map(_trial_of, listed(problems)))
    found = judging.judge(given, Terms(seed, task_path, must_fit, must_finish, max_orders, trials))
    if marks:
        marks.write(marks_csv(found), warnings.warn)
    return Judgement(found)


def _trial_of(problem: Problem | FileName) -> Trial:
    """Return a trial of the problem. A loaded one may have been adjusted, so no name repeats it."""
    if isinstance(problem, Problem):
        return Trial(problem.name, problem._exact, is_loadable=False)
    return Trial(os.fspath(problem), load(problem)._exact)
