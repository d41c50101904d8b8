"""Recognise program source, so that a file which cannot be read is refused for its true cause."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from neac_qap.formats.files import Document
from neac_qap.messages.errors import InputError

# Match an array's assignment: flow = np.array([, F <- matrix(, int f[5][5] = {, param f :=, "f": [
_ASSIGNMENT = re.compile(
    r"""^[ \t]*(?:[A-Za-z_$][\w$.:<>\[\], *]{0,80}?(?:(?:=|<-)\s*(?:new )?[\w.]*[\[({]|:=)"""
    r"""|\{?\s*"\w+"\s*:\s*\[).*""",
    re.MULTILINE,
)
_BYTES_SEARCHED = 20_000


@contextmanager
def naming_source_code(*documents: Document) -> Iterator[None]:
    """Replace an InputError about one of these files with a clearer one, if it is source code."""
    try:
        yield
    except InputError as refusal:
        for name, data in documents:
            text = data[:_BYTES_SEARCHED].decode("utf-8-sig", "replace")
            is_suspect = refusal.file in (None, name) and "\0" not in text
            if is_suspect and (found := _ASSIGNMENT.search(text)):
                raise InputError(
                    f"{name} is program source, which is not read: it has"
                    f" {' '.join(found[0].split())[:40]!r}. Give each table's numbers alone"
                ) from None
        raise
