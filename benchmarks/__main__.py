"""python -m benchmarks --qaplib FOLDER [PART ...]"""

import argparse
from pathlib import Path

from benchmarks import (
    brute_force,
    costs,
    deep_stack,
    drum,
    emulator_speed,
    estimates,
    first_run,
    fit_rates,
    fits,
    growth,
    ibm650,
    instances,
    mutants,
    packing,
    proofs,
    reference_speed,
    rivals,
    sdp_profile,
    search_order,
    solutions,
    transformation,
    viewer,
)
from benchmarks.common import Library

PARTS = {
    "instances": instances.measure,
    "growth": growth.measure,
    "fits": fits.measure,
    "rates": fit_rates.measure,
    "deep-stack": deep_stack.measure,
    "packing": packing.measure,
    "costs": costs.measure,
    "brute-force": brute_force.measure,
    "transformation": transformation.measure,
    "order": search_order.measure,
    "drum": drum.measure,
    "ibm650": ibm650.measure,
    "estimates": estimates.measure,
    "mutants": mutants.measure,
    "viewer": viewer.measure,
    "first-run": first_run.measure,
    "emulator": emulator_speed.measure,
    "reference": reference_speed.measure,
    "proofs": proofs.measure,
    "cluster": proofs.measure_cluster,
    "profile": sdp_profile.measure,
    "solutions": solutions.measure,
    "rivals": rivals.measure,
    "nug30": sdp_profile.measure_nug30,
}
ON_REQUEST = {"nug30"}
NEED_NO_INSTANCES = {
    "growth",
    "fits",
    "rates",
    "deep-stack",
    "brute-force",
    "transformation",
    "order",
    "drum",
    "first-run",
    "mutants",
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--qaplib", type=Path, help="NAME.dat files and optima.tsv")
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all but nug30"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    parts = arguments.parts or [part for part in PARTS if part not in ON_REQUEST]
    folder = arguments.qaplib or Path()
    if not (set(parts) <= NEED_NO_INSTANCES or (folder / "optima.tsv").is_file()):
        parser.error("--qaplib must name a folder that has optima.tsv; see docs/results.md")
    for part in parts:
        PARTS[part](Library(folder))


if __name__ == "__main__":  # a process that a benchmark spawns imports this too
    main()
