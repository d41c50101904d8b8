"""The twin's walk over the tree."""

from emulator.runtime.kernels import Kernel, part
from neac_qap.host.twin.node import bound_node, choose_cell
from neac_qap.host.twin.state import (
    BEST,
    BOUND,
    BRANCHINGS,
    COLUMN,
    DEPTH,
    EXCLUSIONS,
    FINISHED,
    INCLUDES,
    INFINITY,
    ROW,
    WAITING,
    Integers64,
    Twin,
)


@Kernel
def walk(twin: Twin, branchings: Integers64) -> int:
    """Record branchings until the array or the stack is full, or the tree is done; count them."""
    stack, tally = twin.stack, twin.tally
    recorded = 0
    while recorded < len(branchings) and tally[DEPTH] < len(stack):
        if tally[BOUND] >= tally[BEST]:
            at_start = tally[BRANCHINGS] == 0 and tally[BEST] == INFINITY
            if not at_start and not _turn_to_next_child(twin):
                tally[FINISHED] = 1
                break
            tally[BOUND] = bound_node(twin, tally[BEST])
            continue

        row, column, theta = choose_cell(twin)
        if theta < 0:
            tally[BEST] = tally[BOUND]
            for side in range(2):
                for member in range(twin.classes.shape[1]):
                    twin.best_classes[side, member] = twin.classes[side, member]
            continue

        excluded = tally[BOUND] + theta if theta < INFINITY else INFINITY
        frame = stack[tally[DEPTH]]
        frame[ROW], frame[COLUMN], frame[INCLUDES], frame[WAITING] = row, column, 1, excluded
        tally[DEPTH] += 1
        tally[BRANCHINGS] += 1
        included = tally[BOUND] = bound_node(
            twin, int(INFINITY)
        )  # a literal would be compiled for apart
        for field, value in enumerate((row + 1, column + 1, theta, excluded, included)):
            branchings[recorded, field] = value
        recorded += 1
        if excluded < min(included, tally[BEST]):
            _exclude(twin, frame)
            # The machine keeps only whether the including child is worth coming back to. It
            # finds the bound again by reducing it, and drops it then if it is too high.
            frame[WAITING] = -INFINITY if included < tally[BEST] else INFINITY
            tally[BOUND] = bound_node(twin, tally[BEST])
    return recorded


@part
def _exclude(twin: Twin, frame: Integers64) -> None:
    frame[INCLUDES] = 0
    twin.excluded[frame[ROW], frame[COLUMN]] = True
    twin.tally[EXCLUSIONS] += 1


@part
def _turn_to_next_child(twin: Twin) -> bool:
    while twin.tally[DEPTH]:
        frame = twin.stack[twin.tally[DEPTH] - 1]
        twin.excluded[frame[ROW], frame[COLUMN]] = False
        if frame[WAITING] < twin.tally[BEST]:
            frame[WAITING] = INFINITY
            if frame[INCLUDES]:
                _exclude(twin, frame)
            else:
                frame[INCLUDES] = 1
            return True
        twin.tally[DEPTH] -= 1
    return False
