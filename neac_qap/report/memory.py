"""Report the words that each method can need, and the sizes that fit."""

from itertools import groupby

from neac_qap.report.sheet import Sheet
from neac_qap.report.wording import spans
from neac_qap.studies.memory import Finding, Memory, MemoryRow

_VERDICTS = {
    Finding.FITS: "fits",
    Finding.CANNOT_FIT: "cannot fit",
    Finding.NOT_PROVED: "not proved to fit",
    Finding.MOST_UNKNOWN: "most not known",
    Finding.GAVE_UP: "not worked out",
    Finding.NOT_TAKEN: "not taken",
}
_MEANINGS = {
    Finding.NOT_PROVED: (
        "the store lies between the least words and the most."
        " A given problem may fit, and solve or sweep will tell"
    ),
    Finding.MOST_UNKNOWN: (
        "nothing bounds the words of this program. Its least words are those that its set-up"
        " used, and sweep measures whole runs"
    ),
    Finding.GAVE_UP: "the set-up was too long to run to its end, so the most is not known",
    Finding.NOT_TAKEN: (
        "the program declares that it does not take these problems. Its least words are its length"
    ),
}


def memory_sheet(found: Memory) -> Sheet:
    """Return a table with a row for each method and size, and a sentence on each method."""
    rows = [
        [
            row.method,
            str(row.n),
            f"{row.words_needed:,}",
            "-" if row.words_at_most is None else f"{row.words_at_most:,}",
            _VERDICTS[found.findings[row]],
        ]
        for row in found.all_rows
    ]
    header = ["method", "n", "least words", "most words", f"in {found.store_words:,} words"]
    remarks = [
        f"{method}: {'; '.join(sizes_by_verdict(found, own))}."
        for method, own in found.rows.items()
    ]
    remarks += [
        f'"{_VERDICTS[finding].capitalize()}" means that {meaning}.'
        for finding, meaning in _MEANINGS.items()
        if finding in found.findings.values()
    ]
    if any(row.words_at_most is None for row in found.all_rows):
        remarks.append("A dash means that the most is not known.")
    return Sheet(
        f"The words that a run on a {found.family} problem can need.", rows, remarks, header
    )


def sizes_by_verdict(found: Memory, rows: list[MemoryRow]) -> list[str]:
    """Return a clause for each run of sizes with one verdict. No span takes in an untried size."""
    return [
        f"{_VERDICTS[finding]} at n = {spans([row.n for row in group])}"
        for finding, group in groupby(rows, found.findings.__getitem__)
    ]
