"""The part of a checkpoint that holds a run on the machine: its state, and its punched log."""

from pathlib import Path
from typing import Any

import numpy as np

from emulator.snapshot import restore, snapshot
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.punched import PunchLog
from neac_qap.methods.trace import Trace
from neac_qap.problem import Problem
from neac_qap.problem.errors import InputError
from neac_qap.solving.checkpoints.progress import progress_fields, progress_from
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options

_LOG_FIELDS = ("solutions", "stack_start", "steps", "checksum", "unfinished")


def machine_fields(run: MachineRun) -> dict[str, Any]:
    """Return the run's keys. The trace is an iterator, since it may be too long to hold."""
    punched = {name: getattr(run.log, name) for name in _LOG_FIELDS}
    punched["trace"] = None if run.log.trace is None else iter(run.log.trace)
    return {
        "seconds": run.seconds,
        "machine": snapshot(run.machine),
        "findings": progress_fields(run.log.progress),
        "punched": punched,
    }


def machine_run_from(
    path: Path, document: dict[str, Any], method: MachineMethod, problem: Problem, options: Options
) -> MachineRun:
    """Rebuild the run from a validated document. Raise ValueError if it is inconsistent."""
    peak, steps = len(document["machine"]["store"]), document["punched"].pop("trace")
    if options.store_words is not None and options.store_words < peak:
        raise InputError(f"{path} has already used {peak:,} words, more than --store-words")
    if options.trace and steps is None:
        raise InputError(f"{path} was saved without --trace, so it cannot give one")
    log = PunchLog(problem.n, progress_from(document, problem), None, **document["punched"])
    if steps is not None:
        fields = len(method.trace_record._fields)
        if any(
            len(step) != fields or not method.trace_record.suits(step, problem.n) for step in steps
        ):
            raise ValueError("`punched.trace` has a step that this problem cannot have")
        log.trace = Trace(fields, max(options.trace_limit, len(steps)))
        log.trace.extend(np.array(steps, np.int64).reshape(-1, fields), first=0)
    machine = restore(document["machine"], options.store_words, options.engine)
    return MachineRun(method, machine, log, document["seconds"])
