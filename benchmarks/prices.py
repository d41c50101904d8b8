"""Divide one run's cost by another's, for each of the measures that the manual gives."""

from collections.abc import Iterable
from dataclasses import astuple
from typing import NamedTuple

from benchmarks.common import span
from emulator import Machine
from emulator.orders import ADD_TIME, Order
from neac_qap.solving.machine_run import MachineRun

# These are the NEAC-2204's times, in milliseconds. We have no figure for its division, and charge
# it as a multiply.
_ADD_2204, _MULTIPLY_2204 = 1.5, 33.5


class Price(NamedTuple):
    orders: float
    traffic: float
    mark_iv_time: float
    neac_2204_time: float


def price(run: MachineRun, base: MachineRun) -> Price:
    """Return each of the run's costs divided by that of `base`."""
    return Price(*(a / b for a, b in zip(_costs(run), _costs(base), strict=True)))


def price_span(prices: Iterable[Price], measure: str) -> str:
    return span((getattr(each, measure) for each in prices), ".2f")


def neac_2204_seconds(machine: Machine) -> float:
    """Return the run's period time at the NEAC-2204's speed."""
    slow = sum(int(machine.state.executed[o]) for o in Order if o.microseconds > ADD_TIME)
    return (slow * _MULTIPLY_2204 + (machine.orders - slow) * _ADD_2204) / 1000


def _costs(run: MachineRun) -> Price:
    machine, accesses = run.machine, sum(astuple(run.traffic()))
    return Price(machine.orders, accesses, machine.period_seconds, neac_2204_seconds(machine))
