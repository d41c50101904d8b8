"""The methods. Ours are listed here, and each is made from its source in asm/.

description    the classes that describe a method
from_source    making one from a source, ours or a user's
lookup         from a name or a path to a description
admission      which problems a method takes
on_the_host    running the twin as a method
source/        a program's files, and what it declares
searches/      what the host knows of each search
maps/          what each word of a program's data holds
io/            the tape that goes in, and the records that come out
"""

import copyreg
from typing import Any

from emulator.machine import DECIMAL_2K
from emulator.orders import WORD_DIGITS
from neac_qap.host.reference import ReferenceRun
from neac_qap.messages.errors import unknown
from neac_qap.methods.description import HostMethod, MachineMethod, MachineProgram, Method, Style
from neac_qap.methods.from_source import method_from, users_method
from neac_qap.methods.maps.gilmore_lawler import stored_peak
from neac_qap.methods.on_the_host import TwinRun

STREAMING = method_from("streaming", "streaming.asm", Style("#1f3b5c", "o", (4, 2)))
DIFFERENCES = method_from(
    "differences", "differences.asm", Style("#b0413e", "X", (4, 1.5, 1, 1.5, 1, 1.5))
)
FULL_MATRIX = method_from("full-matrix", "full_matrix.asm", Style("#c8842a", "s", (1, 1.5)))
FULL_MATRIX_PACKED = method_from(
    "full-matrix-packed", "full_matrix_packed.asm", Style("#7a4a12", "*", (2, 3))
)
CORNERS = method_from("corners", "corners.asm", Style("#0b84c6", "v", ()))
ENUMERATION = method_from("enumeration", "enumeration.asm", Style("#7a7a1e", "P", (8, 3)))
GILMORE_LAWLER = method_from(
    "gilmore-lawler",
    "gilmore_lawler.asm",
    Style("#2f8079", "D", (6, 1.5, 1, 1.5)),
    alternatives=(
        MachineProgram(
            name="gilmore-lawler-packed",
            source="gilmore_lawler_packed.asm",
            # The first program is faster, so it is used wherever it fits.
            preferred=lambda first, problem: stored_peak(first, problem) > DECIMAL_2K,
        ),
    ),
)
REFERENCE = HostMethod(name="reference", begin=ReferenceRun, style=Style("#8a5a9e", "p", (1, 3.5)))
TWIN = HostMethod(
    name="twin", begin=TwinRun, like=STREAMING, style=Style("#555555", "h", (12, 1.5))
)

# Saved sweeps list their methods in this order, so the released ones must keep it.
MACHINE_METHODS: tuple[MachineMethod, ...] = (
    STREAMING,
    DIFFERENCES,
    FULL_MATRIX,
    GILMORE_LAWLER,
    ENUMERATION,
    CORNERS,
    FULL_MATRIX_PACKED,
)
METHODS: tuple[Method, ...] = (*MACHINE_METHODS, REFERENCE)
SWEEP_METHODS: tuple[Method, ...] = (*METHODS, TWIN)

DEFAULT = STREAMING
BASELINE = FULL_MATRIX  # Comparisons divide by this method's figures.
FASTEST = GILMORE_LAWLER  # This is suggested in place of a search that is slow.


def our_method(name: str) -> Method:
    """Return one of ours by its name, which is never taken for a path. Raises InputError."""
    ours = {method.name: method for method in SWEEP_METHODS}
    if name not in ours:
        raise unknown("method", name, list(ours))
    return ours[name]


def _as_pickled(method: Method) -> tuple[Any, ...]:
    """Return the function and the arguments that make the method again in another process."""
    if method in SWEEP_METHODS:
        return our_method, (method.name,)
    if (
        not (isinstance(method, MachineMethod) and method.is_users)
        or method.word_digits != WORD_DIGITS
    ):
        raise TypeError(f"an altered copy of {method} cannot be pickled")
    return users_method, (method.name, method.programs[0].assembled, method.programs[0].source)


copyreg.pickle(MachineMethod, _as_pickled)
copyreg.pickle(HostMethod, _as_pickled)
