"""The part of a checkpoint that holds a run on the machine: its state, and its punched log."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from emulator.program import Declaration, SourceLine
from emulator.snapshot import program_of, restore, snapshot
from emulator.text import printable
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.methods.description import MachineMethod
from neac_qap.methods.from_source import users_method
from neac_qap.methods.io.punched import PunchLog
from neac_qap.methods.io.records import STEP_KINDS
from neac_qap.methods.io.trace import Trace
from neac_qap.problem import Problem
from neac_qap.solving.checkpoints.schema import progress_fields, progress_from
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options

_LOG_FIELDS = ("solutions", "stack_start", "steps", "checksum", "unfinished")


def machine_fields(run: MachineRun) -> dict[str, Any]:
    """Return the run's keys. The trace is an iterator, since it may be too long to hold."""
    punched = {name: getattr(run.log, name) for name in _LOG_FIELDS}
    punched["trace"] = None if run.log.trace is None else iter(run.log.trace)
    fields = {
        "seconds": run.seconds,
        "machine": snapshot(run.machine),
        "findings": progress_fields(run.log.progress),
        "punched": punched,
    }
    if run.method.is_users:
        tags = {kind: tag for tag, kind in STEP_KINDS.items()}
        fields["declarations"] = run.method.programs[0].assembled.declarations
        fields["step_tag"] = run.log.step_kind and tags[run.log.step_kind]
    return fields


def users_method_from(document: dict[str, Any]) -> MachineMethod:
    """Describe the user's program that a validated document holds. Its file is not needed."""
    declarations = (Declaration(SourceLine(*at), text) for at, text in document["declarations"])
    program = replace(program_of(document["machine"]), declarations=tuple(declarations))
    name = printable(document["method"])
    return users_method(name, program, source=name)


def machine_run_from(
    path: Path, document: dict[str, Any], method: MachineMethod, problem: Problem, options: Options
) -> MachineRun:
    """Rebuild the run from a validated document. Raise ValueError if it is inconsistent."""
    peak, steps = len(document["machine"]["store"]), document["punched"].pop("trace")
    if options.store_words is not None and options.store_words < peak:
        raise InputError(f"{path} has already used {peak:,} words, more than {flag('store-words')}")
    if options.trace and steps is None:
        raise InputError(f"{path} was saved without {flag('trace')}, so it cannot give one")
    kind = STEP_KINDS.get(document.get("step_tag", 0)) or method.contract.trace
    log = PunchLog(progress_from(document, problem), kind, None, **document["punched"])
    if steps is not None:
        log.trace = Trace(max(options.trace_limit, len(steps)))
    if steps and log.trace is not None:
        is_whole = kind and all(len(step) == len(kind._fields) for step in steps)
        if not (kind and is_whole and kind.suit(np.array(steps), problem.n).all()):
            raise ValueError("`punched.trace` has a step that this problem cannot have")
        log.trace.extend(np.array(steps, np.int64), first=0)
    machine = restore(document["machine"], options.store_words, options.engine)
    return MachineRun(problem, method, machine, log, document["seconds"])
