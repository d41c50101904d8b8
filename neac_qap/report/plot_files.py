"""What a command needs of its plot files without importing matplotlib, which is slow."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from neac_qap.problem.errors import InputError

_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot_name(path: Path) -> None:
    """Raise InputError unless the path's suffix names a format that can be drawn."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot draw {path}: its name must end in {', '.join(_SUFFIXES)}")


@contextmanager
def drawing(what: Path | str) -> Iterator[None]:
    """Turn any failure to import matplotlib or to draw into an InputError that names the plot."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise InputError(f"cannot draw {what}: {cause}") from error
