"""The function `memory`, and what it returns."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from emulator.machine import STORE_WORDS
from neac_qap.api.problems import listed, sizes_from
from neac_qap.messages.errors import InputError, choose
from neac_qap.methods import MACHINE_METHODS
from neac_qap.methods.lookup import MethodName, find_methods
from neac_qap.problem.generated import Family
from neac_qap.report.memory import memory_sheet
from neac_qap.report.plot_files import Look
from neac_qap.studies import memory as study
from neac_qap.studies.ranges import checked_sizes

if TYPE_CHECKING:  # matplotlib is slow to import
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class MemoryTable(list[study.MemoryRow]):
    """A named tuple for each method and n, with the fields of `neac-qap memory --json`."""

    def __init__(self, found: study.Memory) -> None:
        super().__init__(found.all_rows)
        self._found = found

    def __repr__(self) -> str:
        return str(memory_sheet(self._found))

    def _repr_html_(self) -> str:
        return memory_sheet(self._found).html()

    def plot(
        self, *, style: str = "screen", width: float | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw each method's range in a panel. The arguments are as for `Study.plot`."""
        from neac_qap.report.plots.memory import draw_memory

        return draw_memory(self._found, Look.of(style, width), ax)


def memory(
    sizes: Iterable[int] | str = study.USUAL_SIZES,
    *,
    methods: Iterable[MethodName] | None = None,
    family: str = "uniform",
    store_words: int = STORE_WORDS,
) -> MemoryTable:
    """Find the least and the most words that a run can need, with no search.

    Parameters
    ----------
    sizes : iterable of int, or str, optional
        The values of n, as ``range(4, 11)`` or ``"4-10"``. The default is 4 to 20.
    methods : list of str or path, optional
        Some of the machine's methods, or the .asm files of your own programs.
        The default is "corners", "streaming" and "full-matrix".
    family : {"uniform", "grid"}, optional
        The family of generated problems. The default is "uniform".
    store_words : int, optional
        The size of the machine's store. The default is 2,048.

    Returns
    -------
    MemoryTable
        A list with `method`, `n`, `words_needed`, `words_at_most` and `fits` for each pair.

    Raises
    ------
    InputError
        If an option cannot be used.
    CheckError
        If your program faults as it lays out its data.

    Examples
    --------
    >>> [(row.words_at_most, row.fits) for row in memory([10], methods=["corners"])]
    [(1982, True)]
    """
    if not (given := checked_sizes(sizes_from(sizes))):
        raise InputError("give at least one size")
    chosen = find_methods(listed(methods), MACHINE_METHODS)
    return MemoryTable(study.memory(given, chosen, choose(Family, family), store_words))
