"""python -m benchmarks --qaplib FOLDER [PART ...]"""

import argparse
from pathlib import Path

from benchmarks import (
    control,
    emulator_speed,
    estimates,
    fits,
    growth,
    ibm650,
    instances,
    proofs,
    reference_speed,
    rivals,
    solutions,
    strong_profile,
    traffic,
    trees,
    viewer,
)
from benchmarks.common import Library

PARTS = {
    "instances": instances.measure,
    "growth": growth.measure,
    "traffic": traffic.measure,
    "control": control.measure,
    "fits": fits.measure,
    "ibm650": ibm650.measure,
    "carried": trees.measure_carrying,
    "data": trees.measure_data,
    "estimates": estimates.measure,
    "viewer": viewer.measure,
    "emulator": emulator_speed.measure,
    "reference": reference_speed.measure,
    "proofs": proofs.measure,
    "cluster": proofs.measure_cluster,
    "profile": strong_profile.measure,
    "solutions": solutions.measure,
    "rivals": rivals.measure,
    "nug30": strong_profile.measure_nug30,
}
ON_REQUEST = {"nug30"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--qaplib", type=Path, required=True, help="NAME.dat files and optima.tsv")
    parser.add_argument(
        "parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all but nug30"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    if not (arguments.qaplib / "optima.tsv").is_file():
        parser.error(f"{arguments.qaplib} has no optima.tsv; see docs/results.md")
    for part in arguments.parts or [part for part in PARTS if part not in ON_REQUEST]:
        PARTS[part](Library(arguments.qaplib))


if __name__ == "__main__":  # a process that a benchmark spawns imports this too
    main()
