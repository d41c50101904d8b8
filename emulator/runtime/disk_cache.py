"""Keep compiled code on disk. A fault in the cache may cost time, but is never an error."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from emulator.runtime.atomic import replace_file

CACHE_VARIABLE = "NEAC_QAP_CACHE"
_KEPT_FILES = 200
_DIGEST_BYTES = hashlib.sha256().digest_size


@cache
def digest_of_sources(package: str, pattern: str = "*.py") -> str:
    """Return a digest of a package's source files, which does not depend on their line endings."""
    digest = hashlib.sha256()
    for path in sorted(Path(sys.modules[package].__path__[0]).rglob(pattern)):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()


class DiskCache:
    """A folder of cached files. Each file's `identity` must name all that the file depends on."""

    def __init__(self, name: str, suffix: str, *variables: str) -> None:
        """The first of the environment `variables` that is set says where the folder is."""
        self._name, self._suffix, self._variables = name, suffix, (*variables, CACHE_VARIABLE)

    def get(self, identity: str) -> bytes | None:
        """Return the stored code, or None if it is absent or damaged."""
        with suppress(OSError, RuntimeError):  # RuntimeError means that there is no home folder.
            path = self._path(identity)
            stored = path.read_bytes() if path.is_file() else b""
            # Damaged object code would crash the process rather than raise.
            digest, code = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
            if _digest(identity, code) == digest:
                with suppress(OSError):
                    path.touch()  # `put` removes the least recently used files first.
                return code
        return None

    def put(self, identity: str, code: bytes) -> None:
        """Store the code if possible, and remove the files that were least recently used."""
        with suppress(OSError, RuntimeError):
            path = self._path(identity)
            path.parent.mkdir(parents=True, exist_ok=True)
            replace_file(path, _digest(identity, code) + code, durable=False)
            # The pattern also matches any draft that a killed process left behind.
            kept = sorted(path.parent.glob(f"*{self._suffix}*"), key=os.path.getmtime)
            for old in kept[:-_KEPT_FILES]:
                old.unlink()

    def _path(self, identity: str) -> Path:
        chosen = next(filter(None, map(os.environ.get, self._variables)), None)
        folder = Path(chosen) if chosen else user_cache_path("neac-qap")
        return folder / self._name / (hashlib.sha256(identity.encode()).hexdigest() + self._suffix)


def _digest(identity: str, code: bytes) -> bytes:
    return hashlib.sha256(identity.encode() + code).digest()
