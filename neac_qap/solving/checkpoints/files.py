"""Writing and reading a checkpoint's file, which is gzipped JSON.

docs/formats.md describes the format. Every version ever released must stay readable.
"""

import gzip
import io
import json
import zlib
from pathlib import Path
from typing import Any

from emulator.text import read_at_most
from neac_qap.formats.files import MIB, read_bytes, write_atomically
from neac_qap.formats.json_stream import json_pieces
from neac_qap.host.reference import ReferenceCheckpoint
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.methods import MACHINE_METHODS, REFERENCE
from neac_qap.methods.description import MachineMethod, Method
from neac_qap.methods.source.files import SourceError
from neac_qap.problem import Problem
from neac_qap.solving.checkpoints.machine import machine_fields, machine_run_from, users_method_from
from neac_qap.solving.checkpoints.reference import (
    reference_fields,
    reference_from,
)
from neac_qap.solving.checkpoints.schema import (
    MachineCheckpointSchema,
    ReferenceCheckpointSchema,
    UsersCheckpointSchema,
    validated,
)
from neac_qap.solving.machine_run import MachineRun
from neac_qap.solving.options import Options

FORMAT = "neac-qap run"
# Each kind of run is saved in the earliest version that can hold it, so that more releases open it.
MACHINE_VERSION, REFERENCE_VERSION, USERS_VERSION = 1, 2, 3
_SCHEMAS = {
    MACHINE_VERSION: MachineCheckpointSchema,
    REFERENCE_VERSION: ReferenceCheckpointSchema,
    USERS_VERSION: UsersCheckpointSchema,
}
MAX_UNPACKED_BYTES = 2048 * MIB  # Only a trace makes a checkpoint large.
# Our quick compression never shrinks a file by this factor, so a file that does is refused.
_MOST_PACKING = 250
_ANY_RUN_BYTES = 64 * MIB

Checkpoint = MachineRun | ReferenceCheckpoint


def save_checkpoint(path: Path, checkpoint: Checkpoint, problem: Problem) -> None:
    """Write the checkpoint, replacing the file in one step."""
    if isinstance(checkpoint, MachineRun):
        version = USERS_VERSION if checkpoint.method.is_users else MACHINE_VERSION
        fields = {"method": checkpoint.method.name} | machine_fields(checkpoint)
    else:
        version, fields = (
            REFERENCE_VERSION,
            {"method": REFERENCE.name} | reference_fields(checkpoint),
        )
    heading = {"format": FORMAT, "version": version, "problem": problem.fingerprint()}
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as file:
        for piece in json_pieces(heading | fields, compact=True):
            file.write(piece.encode())
    write_atomically(path, packed.getvalue())


def load_checkpoint(path: Path, problem: Problem, options: Options) -> Checkpoint:
    """Read a checkpoint. Raise InputError unless it is whole, and suits the problem and options."""
    document = _read_document(path)
    version = document["version"]
    try:
        document = validated(document, _SCHEMAS[version])
        if document["problem"] != problem.fingerprint():
            raise InputError(f"{path} was saved from another problem")
        method = _method_in(document, version)
        _check_method(path, method, options)
        if isinstance(method, MachineMethod):
            return machine_run_from(path, document, method, problem, options)
        return reference_from(document, problem)
    except ValueError as error:
        if isinstance(error, InputError) and not isinstance(error, SourceError):
            raise
        raise InputError(f"{path} is damaged: {error}") from None


def _method_in(document: dict[str, Any], version: int) -> Method:
    """Return the method that a validated document names or holds. Raises ValueError."""
    if version == USERS_VERSION:
        return users_method_from(document)
    ours = {m.name: m for m in (MACHINE_METHODS if version == MACHINE_VERSION else [REFERENCE])}
    if document["method"] not in ours:
        raise ValueError(f"`method` is none of {', '.join(ours)}")
    return ours[document["method"]]


def _check_method(path: Path, method: Method, options: Options) -> None:
    asked = options.method or method
    both_are_users = asked.is_users and method.is_users
    if both_are_users and asked.digest != method.digest:
        raise InputError(
            f"{path} was saved from a {method} with other words than {asked} has now;"
            f" leave out {flag('method')} to go on with the saved program"
        )
    if asked is not method and not both_are_users:
        raise InputError(f"{path} was saved from {flag('method', method)}, not {asked}")
    options.check_suits(method)


def _read_document(path: Path) -> dict[str, Any]:
    """Unpack the file, and return its JSON if it is a checkpoint of a version that we know."""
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
    if document["version"] not in _SCHEMAS:
        raise InputError(
            f"{path} has format version {document.get('version')}, and this release reads"
            f" up to {max(_SCHEMAS)}; upgrade neac-qap"
        )
    return document
