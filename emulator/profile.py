"""Report which routines a run spent its orders in, and how much of the store it used."""

from itertools import pairwise

from emulator.machine import Machine


def orders_by_routine(machine: Machine) -> dict[str, int]:
    """Return the count of orders fetched from each global label up to the next, busiest first."""
    names = {0: "(start)", len(machine.program.words): "(beyond the program)"}
    names |= {at: label for label, at in machine.program.labels.items() if "." not in label}
    counts = {
        names[start]: int(machine.state.fetches[start:end].sum())
        for start, end in pairwise([*sorted(names), machine.capacity])
    }
    return {name: count for name, count in sorted(counts.items(), key=lambda c: -c[1]) if count}


def profile_text(machine: Machine) -> str:
    counts = orders_by_routine(machine)
    width = max(map(len, ["routine", *counts]))
    rows = [
        f"{name:<{width}}  {count:>18,}  {count / machine.orders:6.1%}"
        for name, count in counts.items()
    ]
    return "\n".join([f"{'routine':<{width}}  {'orders':>18}   share", *rows])


def usage_text(machine: Machine) -> str:
    state = machine.state
    return (
        f"peak {machine.peak:,} of {machine.capacity:,} words; {machine.orders:,} orders,"
        f" {state.reads.sum():,} reads, {state.writes.sum():,} writes"
    )
