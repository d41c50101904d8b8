"""Saved runs: gzipped JSON that holds the machine and its punching, or the reference's search.

docs/formats.md describes the format. Every version ever released must stay readable.
"""

import gzip
import io
import json
import time
import zlib
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

import numpy as np

from emulator.snapshot import restore, snapshot
from emulator.text import read_at_most
from neac_qap.formats.files import MIB, check_writable, read_bytes, set_aside, write_atomically
from neac_qap.methods import MACHINE_METHODS, REFERENCE
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.punched import PunchLog
from neac_qap.methods.trace import Trace
from neac_qap.problem import Problem
from neac_qap.problem.errors import InputError
from neac_qap.solving.checkpoints.schema import (
    MachineCheckpointSchema,
    SearchCheckpointSchema,
    validated,
)
from neac_qap.solving.checkpoints.search import (
    SavedSearch,
    progress_from,
    search_fields,
    search_from,
)
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options

FORMAT = "neac-qap run"
# A run on the machine needs nothing of version 2, and as version 1 it opens in every release.
MACHINE_VERSION, SEARCH_VERSION = 1, 2
SAVE_EVERY_SECONDS = 20.0
MAX_UNPACKED_BYTES = 2048 * MIB  # only a kept trace makes a run large
# We pack quickly, which shrinks nothing by this much. A file that does is not unpacked.
_MOST_PACKING, _ANY_RUN_BYTES = 250, 64 * MIB

_LOG_FIELDS = ("solutions", "stack_start", "steps", "checksum", "unfinished")


def save_search(path: Path, search: SavedSearch, problem: Problem) -> None:
    document = _heading(SEARCH_VERSION, problem, REFERENCE.name) | search_fields(search)
    write_atomically(path, gzip.compress(_compact(document).encode(), compresslevel=1, mtime=0))


def save_run(path: Path, run: MachineRun, problem: Problem) -> None:
    document = _heading(MACHINE_VERSION, problem, run.method.name) | {
        "seconds": run.seconds,
        "machine": snapshot(run.machine),
        "findings": asdict(run.log.progress),
        "punched": {name: getattr(run.log, name) for name in _LOG_FIELDS},
    }
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as file:
        # The trace goes last within `punched`, a piece at a time, so it is never all in memory.
        file.write(f'{_compact(document)[:-2]},"trace":'.encode())
        if run.log.trace is None:
            file.write(b"null}}")
        else:
            file.write(b"[")
            for k, piece in enumerate(run.log.trace.pieces()):
                file.write(f"{',' if k else ''}{_compact(piece.tolist())[1:-1]}".encode())
            file.write(b"]}}")
    write_atomically(path, packed.getvalue())


def _heading(version: int, problem: Problem, method: str) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": version,
        "problem": problem.fingerprint(),
        "method": method,
    }


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def load_checkpoint(path: Path, problem: Problem, options: Options) -> MachineRun | SavedSearch:
    document = _read_document(path)
    of_reference = document["version"] == SEARCH_VERSION
    try:
        document = validated(
            document, SearchCheckpointSchema if of_reference else MachineCheckpointSchema
        )
        if document["problem"] != problem.fingerprint():
            raise InputError(f"{path} was saved from another problem")
        methods = {m.name: m for m in ((REFERENCE,) if of_reference else MACHINE_METHODS)}
        if (method := methods.get(document["method"])) is None:
            raise ValueError(f"`method` is none of {', '.join(methods)}")
        _check_method(path, method, options)
        if isinstance(method, MachineMethod):
            return _machine_run(path, document, method, problem, options)
        return search_from(document, problem)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}") from None


def _machine_run(
    path: Path, document: dict[str, Any], method: MachineMethod, problem: Problem, options: Options
) -> MachineRun:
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


def _check_method(path: Path, method: Method, options: Options) -> None:
    if options.method not in (None, method):
        raise InputError(f"{path} was saved from --method {method}, not {options.method}")
    options.check_suits(method)


def _read_document(path: Path) -> dict[str, Any]:
    packed = read_bytes(path, MAX_UNPACKED_BYTES // 4)
    limit = min(MAX_UNPACKED_BYTES, max(_ANY_RUN_BYTES, _MOST_PACKING * len(packed)))
    try:
        with gzip.open(io.BytesIO(packed)) as file:
            text = read_at_most(file, limit)
        if text is None:
            raise InputError(f"{path} unpacks to over the limit of {limit // MIB} MiB for its size")
        document = json.loads(text)
    except InputError:
        raise
    except MemoryError:
        raise InputError(f"{path} unpacks to more than there is memory for") from None
    except (OSError, EOFError, zlib.error, ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path} is damaged, or is not a saved run")
    if type(document.get("version")) is not int:
        raise InputError(f"{path} is damaged: `version` is not a whole number")
    if document["version"] not in (MACHINE_VERSION, SEARCH_VERSION):
        raise InputError(
            f"{path} has format version {document.get('version')}, and this release reads"
            f" up to {SEARCH_VERSION}; upgrade neac-qap"
        )
    return document


class Autosaver:
    """Saves on entry, at intervals and on exit, if the options ask for it."""

    def __init__(self, write: Callable[[Path], None], options: Options) -> None:
        self.warnings: list[str] = []
        self.up_to_date = True  # false while the latest save has failed
        self._write = write
        self._path, self._resumed_from = options.save, options.resume
        self._saved_at = time.monotonic()

    def __enter__(self) -> Self:
        if self._path is not None:
            check_writable(self._path)
            self._set_aside(self._path)
            self._write(self._path)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None:
            self._save()

    def save_if_due(self) -> None:
        if time.monotonic() - self._saved_at >= SAVE_EVERY_SECONDS:
            self._save()

    def _set_aside(self, path: Path) -> None:
        """Forgetting --resume must not cost the user the run that the file holds."""
        continuing = (
            self._resumed_from is not None and self._resumed_from.resolve() == path.resolve()
        )
        if not continuing and (note := set_aside(path, MAX_UNPACKED_BYTES)):
            self.warnings.append(note)

    def _save(self) -> None:
        if self._path is None:
            return
        try:
            self._write(self._path)
            self.up_to_date = True
        except InputError as error:
            self.up_to_date = False
            # A full disk must not end the run as well.
            if str(error) not in self.warnings:
                self.warnings.append(str(error))
        self._saved_at = time.monotonic()
