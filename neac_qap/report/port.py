"""Report a port to the IBM 650, as text and as JSON."""

from pathlib import Path
from typing import Any

from emulator.ibm650.hardware import DRUM_WORDS
from emulator.ibm650.simh import SCRIPT_FILE
from emulator.text import printable
from neac_qap.problem import Problem
from neac_qap.problem.decimals import as_number
from neac_qap.report.sheet import Sheet
from neac_qap.report.summary import check_text
from neac_qap.studies.port import Port, Simulation
from neac_qap.studies.port_folder import FILES


def port_json(problem: Problem, port: Port) -> dict[str, Any]:
    result, simulation = port.outcome.result, port.simulation
    cost = _cost_on_cards(problem, simulation)
    return {
        "status": "stopped" if simulation and simulation.agrees is None else result.status,
        "fits": result.fits,
        "n": result.n,
        "method": result.method,
        "capacity": DRUM_WORDS,
        "program": port.translation.length,
        "peak": port.peak,
        "peak_found": _how_found(port),
        "stack_room": port.stack_room,
        "checked": result.checked,
        "cost": None if cost is None else as_number(cost, problem.places),
        "agrees": simulation and simulation.agrees,
        "simulator": simulation and simulation.simulator,
    }


def port_sheet(problem: Problem, port: Port, folder: Path) -> Sheet:
    result, simulation, translation = port.outcome.result, port.simulation, port.translation
    assert result.store is not None
    ours, length = len(translation.program.words), translation.length
    program = f"{length:,} words: our {ours:,}, and {length - ours:,} more"
    facts = [("Program", f"{program} for the 650's orders, loader and cards")]
    if given_up := len(translation.given_up):
        facts.append(("", f"{given_up:,} of them are given up to the stack after the set-up"))
    if (room := port.stack_room) is not None:
        used = f", of which the run took {result.store.stack:,}" if result.fits else ""
        facts.append(("Stack", f"room for {room:,} words{used}"))
    facts.append(("Peak", f"{port.peak:,} words, {_how_found(port)}"))
    if (cost := _cost_on_cards(problem, simulation)) is not None:
        facts.append(("Cost", f"{problem.amount(cost)}, read from the 650's cards"))
    elif (cost := port.outcome.progress.incumbent_cost) is not None:
        so_far = "" if result.fits else "  (the best so far)"
        facts.append(("Cost", f"{problem.amount(cost)} on our machine{so_far}"))
    facts += [("Check", check_text(port.outcome)), ("SIMH", _simulation_text(port))]
    if simulation and simulation.simulator:
        facts.append(("", printable(simulation.simulator)))
    facts.append(("Files", f"{', '.join(FILES)}, in {printable(str(folder))}"))
    remark = "Do not trust what this deck punches unless the run fits: it may overwrite its orders."
    remarks = [] if result.fits else [remark]
    if not (port.outcome.method.is_proven or (simulation and simulation.agrees)):
        remarks.append("The deck is right only if the program keeps its numbers within ten digits.")
    return Sheet(_verdict(port), facts, remarks)


def _verdict(port: Port) -> str:
    result = port.outcome.result
    what, words = f"{result.method}, n = {result.n}", f"{port.peak:,} of {DRUM_WORDS:,} words"
    if result.fits:
        return f"It fits an IBM 650: {words} ({what})."
    if result.words_needed:
        return f"Does not fit an IBM 650: it needs at least {words} ({what})."
    stopped = "Interrupted" if port.outcome.interrupted else "Stopped at the limit"
    return f"{stopped}, so the fit on an IBM 650 is not confirmed: {words} so far ({what})."


def _how_found(port: Port) -> str:
    """Return the phrase that says how the peak was measured."""
    result, translation = port.outcome.result, port.translation
    extent = "" if result.fits else " until it ran out" if result.words_needed else " so far"
    how = f"measured on our machine at ten digits{extent}, plus the"
    if port.set_up_peak > port.search_peak:
        return f"{how} {DRUM_WORDS - translation.set_up_room:,} added words, during the set-up"
    remaining = " that outlast the set-up" if translation.given_up else ""
    return f"{how} {DRUM_WORDS - translation.room:,} added words{remaining}"


def _simulation_text(port: Port) -> str:
    simulation = port.simulation
    if simulation is None:
        return (
            f"not run; `i650 {SCRIPT_FILE}` runs the deck"
            if port.outcome.result.fits
            else "not run"
        )
    if simulation.agrees is None:
        return f"stopped after {simulation.words:,} punched words, which agree with our machine's"
    if simulation.agrees:
        return f"agrees with our machine on all {simulation.words:,} punched words"
    return f"DISAGREES: {printable(simulation.difference)}"


def _cost_on_cards(problem: Problem, simulation: Simulation | None) -> int | None:
    """Return the best cost that the simulator punched, or None if it has none to be trusted."""
    if (
        simulation is None
        or simulation.agrees is False
        or problem.is_penalised(simulation.progress.incumbent_cost)
    ):
        return None
    return simulation.progress.incumbent_cost
