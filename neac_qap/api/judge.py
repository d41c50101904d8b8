"""The function `judge`, and what it returns."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

from neac_qap.api.problems import FileName
from neac_qap.formats.outputs import MARKS, Output
from neac_qap.messages.errors import InputError
from neac_qap.methods.lookup import MethodName
from neac_qap.report.judgement import judgement_sheets, marks_csv
from neac_qap.studies import judging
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

    Returns
    -------
    Judgement
        A list with a verdict for each, in the same order. A verdict has `program`, `passed`,
        `words` and `orders`, and its `failure` says what went wrong.

    Raises
    ------
    InputError
        If no program is given, or an option cannot be used.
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
    found = judging.judge(given, seed, task_path)
    if marks:
        marks.write(marks_csv(found), warnings.warn)
    return Judgement(found)
