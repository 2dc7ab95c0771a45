"""Report entries, warnings and exceptions."""

import json
import warnings
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Literal, TypeVar

from . import _native

T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """One thing that was assumed, repaired, approximated or left out. `size` is in metres."""

    code: str
    severity: Literal["note", "warning", "loss"]
    subject: str | None
    place: str | None
    message: str
    size: float | None
    count: int

    def __str__(self) -> str:
        return f"[{self.code}] " + ": ".join(part for part in (self.subject, self.place, self.message) if part)


class ChainageWarning(UserWarning):
    """A fault in the source, or something that was assumed or repaired."""


class LossWarning(ChainageWarning):
    """Something in the source is missing from the result, or only approximated."""


class ChainageError(Exception):
    """A conversion failed. `report` holds what was found until then."""

    report: tuple[Entry, ...] = ()


class FileError(ChainageError, OSError):
    """A file could not be read or written."""


class OutputExistsError(FileError, FileExistsError):
    """The output exists, and `overwrite` is not set."""


class InvalidInputError(ChainageError, ValueError):
    """The input is damaged, or in no known format."""


class CrsError(ChainageError, ValueError):
    """A CRS is missing or unknown, or does not suit the coordinates."""


class UsageError(ChainageError, ValueError):
    """An argument has a value that is not allowed."""


class LossError(ChainageError):
    """A strict conversion met a loss."""


_ERRORS: dict[str, type[ChainageError]] = {
    "Io": FileError,
    "OutputExists": OutputExistsError,
    "InvalidInput": InvalidInputError,
    "UnknownFormat": InvalidInputError,
    "Crs": CrsError,
    "Usage": UsageError,
    "Loss": LossError,
}


def _entries(text: str) -> tuple[Entry, ...]:
    return tuple(Entry(*(each.get(field.name) for field in fields(Entry))) for each in json.loads(text))


def reported(call: Callable[[], tuple[T, str]], warns: bool = True) -> tuple[T, tuple[Entry, ...]]:
    """The result of a native call and its report. Warnings are raised on behalf of the caller's caller."""
    try:
        result, text = call()
    except _native.Failure as failure:
        kind, message, text = failure.args
        error = _ERRORS.get(kind, ChainageError)(message)
        error.report = _entries(text)
        raise error from None
    report = _entries(text)
    for entry in report:
        if warns and entry.severity != "note":
            warnings.warn(str(entry), LossWarning if entry.severity == "loss" else ChainageWarning, stacklevel=3)
    return result, report
