"""Find a sweep's stale rows, which were made by a program that now has other words."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.studies.sweep.plan import Row


def is_of_another_release(row: Row, method: Method) -> bool:
    """Return whether the row's program is none that the method has now.

    An earlier release's row has no digest, so it shows only a change in the program's length.
    """
    if not (isinstance(method, MachineMethod) and row.program):
        return False
    if row.digest:
        return all(program.digest != row.digest for program in method.programs)
    return all(len(program.assembled.words) != row.program for program in method.programs)


def refusal_of(edited: Sequence[Row], folder: Path) -> InputError:
    """Return the error for rows whose programs have been edited. It says which rows they are."""
    sizes = defaultdict(list)
    for row in edited:
        sizes[row.method].append(row.n)
    clauses = (
        f"{name} has been edited since it made {len(own)} of the rows in {folder},"
        f" at n = {', '.join(map(str, dict.fromkeys(own)))}"
        for name, own in sizes.items()
    )
    return InputError(
        f"{'; '.join(clauses)}. Those rows are stale. Give {flag('replace-stale', True)}"
        f" to replace just those, or choose another {flag('out')}"
    )
