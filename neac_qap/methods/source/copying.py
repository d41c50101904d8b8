"""Copying one of our programs out, for a user to change."""

import os
from pathlib import Path

from neac_qap.formats.files import check_writable, make_folder, read_bytes, write_atomically
from neac_qap.messages.errors import InputError
from neac_qap.messages.flags import flag
from neac_qap.methods.source.files import OUR_FOLDER, files_of_ours


def copy_program(source: str, folder: Path) -> list[Path]:
    """Write one of our top files and all that it includes, and return their paths in that order.

    If any of them is already there with other contents, raise InputError and write nothing. Another
    program in the folder may include that file, so it is never replaced or renamed.
    """
    texts = {folder / file: read_bytes(OUR_FOLDER / file) for file in files_of_ours(source)}
    missing = [path for path in texts if not os.path.lexists(path)]
    for path, text in texts.items():
        if path not in missing and not (path.is_file() and read_bytes(path) == text):
            raise InputError(
                f"{path} already exists, and is not ours; choose another {flag('out')}"
            )
    for path in missing:
        make_folder(path.parent)
        check_writable(path)
    for path in missing:
        write_atomically(path, texts[path])
    return list(texts)
