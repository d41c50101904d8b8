"""The twin's walk over the tree."""

from collections.abc import Callable
from functools import cache

from emulator.runtime.kernels import Kernel, inlined, kernel
from neac_qap.host.twin.rule import NodeRule
from neac_qap.host.twin.state import (
    BEST,
    BOUND,
    BRANCHINGS,
    COLUMN,
    DEPTH,
    FINISHED,
    INCLUDES,
    INFINITY,
    ROW,
    WAITING,
    Integers64,
    Twin,
)


@cache
def walk_by(rule: NodeRule) -> Kernel[Callable[..., int]]:
    """Return the kernel that walks the tree which this rule gives."""
    bound_node, choose_cell = rule.bound_node, rule.choose_cell

    @kernel(compile_seconds=4.0, plain_rate=640_000)  # A unit of work is a cell.
    @rule.named_after_it
    def walk(twin: Twin, branchings: Integers64, first: int, budget: int) -> int:
        """Make at most `budget` branchings, and return how many of them are left unmade.

        Each is recorded in `branchings`, whose first row is for branching number `first`, from 0.
        It stops early when the stack is full, or when the tree is finished.
        """
        stack, counters = twin.stack, twin.counters
        while budget > 0 and counters[DEPTH] < len(stack):
            if counters[BOUND] >= counters[BEST]:
                at_start = counters[BRANCHINGS] == 0 and counters[BEST] == INFINITY
                if not at_start and not _turn_to_next_child(twin):
                    counters[FINISHED] = 1
                    break
                counters[BOUND] = bound_node(twin, counters[BEST])
                continue

            row, column, theta = choose_cell(twin)
            if theta < 0:
                counters[BEST] = counters[BOUND]
                for side in range(2):
                    for member in range(twin.classes.shape[1]):
                        twin.best_classes[side, member] = twin.classes[side, member]
                continue

            excluded = counters[BOUND] + theta if theta < INFINITY else INFINITY
            frame = stack[counters[DEPTH]]
            frame[ROW], frame[COLUMN], frame[INCLUDES], frame[WAITING] = row, column, 1, excluded
            counters[DEPTH] += 1
            counters[BRANCHINGS] += 1
            # Without int(), numba would compile bound_node a second time for the literal.
            included = counters[BOUND] = bound_node(twin, int(INFINITY))
            for field, value in enumerate((row + 1, column + 1, theta, excluded, included)):
                branchings[counters[BRANCHINGS] - 1 - first, field] = value
            budget -= 1
            if excluded < min(included, counters[BEST]):
                _exclude(twin, frame)
                # The machine keeps only whether the including child is worth coming back to. It
                # bounds the child again on entry, and drops it then if it is too high.
                frame[WAITING] = -INFINITY if included < counters[BEST] else INFINITY
                counters[BOUND] = bound_node(twin, counters[BEST])
        return budget

    return walk


@inlined
def _exclude(twin: Twin, frame: Integers64) -> None:
    frame[INCLUDES] = 0
    twin.excluded[frame[ROW], frame[COLUMN]] = True


@inlined
def _turn_to_next_child(twin: Twin) -> bool:
    """Backtrack to the nearest child worth entering, and return False if there is none."""
    while twin.counters[DEPTH]:
        frame = twin.stack[twin.counters[DEPTH] - 1]
        twin.excluded[frame[ROW], frame[COLUMN]] = False
        if frame[WAITING] < twin.counters[BEST]:
            frame[WAITING] = INFINITY
            if frame[INCLUDES]:
                _exclude(twin, frame)
            else:
                frame[INCLUDES] = 1
            return True
        twin.counters[DEPTH] -= 1
    return False
