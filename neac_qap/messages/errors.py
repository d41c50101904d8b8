"""The ways in which a solve can fail, and the refusals that many arguments share."""

from collections.abc import Iterable
from enum import StrEnum
from numbers import Integral
from typing import TypeVar

from neac_qap.messages.flags import with_keywords

Choice = TypeVar("Choice", bound=StrEnum)


class InputError(ValueError):
    """A problem, file or option that cannot be used. The message names the cause."""

    def __init__(self, *args: object, has_remedy: bool = False) -> None:
        super().__init__(*(with_keywords(x) if isinstance(x, str) else x for x in args))
        self.message = " ".join(map(str, args))  # This still has both spellings of each option.
        self.has_remedy = has_remedy  # The message names an option that may put it right.
        self.file: str | None = None  # This is the input that is at fault, if it is just one.


class CheckError(RuntimeError):
    """The machine faulted, or a host solver disagrees with it.

    That is a bug in the program that ran, which is neac-qap's unless it was your own.
    """


class BlamedError(CheckError):
    """A failed check that is not neac-qap's fault, or may not be. The message says whose it is."""


def check_count(name: str, value: int | None, most: int, least: int = 1) -> None:
    """Raise an InputError unless the value is None or a whole number from `least` to `most`."""
    if value is not None and not (isinstance(value, Integral) and least <= value <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value}")


def choose(kind: type[Choice], name: str) -> Choice:
    """Return the enum's member with this name, or raise an InputError that lists the choices."""
    try:
        return kind(name)
    except ValueError:
        raise unknown(kind.__name__.lower(), name, kind) from None


def unknown(noun: str, name: object, choices: Iterable[str]) -> InputError:
    return InputError(f"unknown {noun} {name!r}; choose from {', '.join(choices)}")
