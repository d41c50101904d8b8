"""Read files and arrays into a Problem, and read and write solutions.

qaplib, tables/, data_frames    the three readers
options                         the options that tell the readers how to read a file
cells                           a table's cells, and the numbers that they spell
source_code                     recognising program source that was given in place of a table
outputs                         the rule for a file that is in the way of an output
files, encodings, json_stream   reading and writing bytes, decoding text, and streaming JSON
"""

import os
import re
from pathlib import Path

from neac_qap.formats import qaplib
from neac_qap.formats.files import read_document
from neac_qap.formats.options import Metric, ReadingOptions, Role
from neac_qap.formats.source_code import naming_source_code
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.problem import Problem
from neac_qap.problem.generated import generate_named, paper_example

__all__ = ["ReadingOptions", "load_problem"]


def load_problem(
    name: str | None,
    flow: Path | None = None,
    distance: Path | None = None,
    options: ReadingOptions | None = None,
    coordinates: Path | None = None,
    metric: Metric | None = None,
) -> Problem:
    """Load a generated problem, a QAPLIB file, a file of two tables, or two files of one each."""
    options = options or ReadingOptions()
    if distance is not None and coordinates is not None:
        raise InputError(f"give {flag('distance')} or {flag('coordinates')}, not both")
    if (coordinates is None) != (metric is None):
        both = f"{flag('coordinates')} and {flag('metric')} ({' or '.join(Metric)})"
        raise InputError(f"{both} go together")
    locations = distance or coordinates
    files = [path for path in (flow, locations) if path is not None]
    if len(files) != (2 if name is None else 0):
        both = f"{flag('flow', 'FILE')} and {flag('distance', 'FILE')}"
        raise InputError(f"give either a PROBLEM, or both {both}")
    generated = name and re.fullmatch(r"[A-Za-z]{2,}:[^/\\]*", name) and not os.path.exists(name)
    if name and (generated or name == "paper"):
        _refuse_pointing(name, options)
        return generate_named(name) if generated else paper_example()

    from neac_qap.formats.tables.table_file import TableFile, read_tables  # This is slow to import.

    if name is None:
        documents = [read_document(path) for path in dict.fromkeys(files)]
        tables = [TableFile(document, options) for document in documents]
        with naming_source_code(*documents):
            return read_tables(tables[0], tables[-1], metric)
    document = read_document(Path(name))
    with naming_source_code(document):
        if (table_file := TableFile(document, options)).holds_both():
            return read_tables(table_file, table_file)
        _refuse_pointing(name, options)
        return qaplib.read_problem(document, options)


def _refuse_pointing(name: str, options: ReadingOptions) -> None:
    if any(options.range(role) is not None or options.columns(role) for role in Role):
        raise InputError(f"{name} is not read as two tables; give a range for each, or neither")
