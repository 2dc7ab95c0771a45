"""`check` and `diff`."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._document import Document
from ._options import Options, Path, paths, settings
from ._report import Entry, reported

if TYPE_CHECKING:
    from typing_extensions import Unpack

Source = Document | Path | Sequence[Path]


@dataclass(frozen=True)
class Finding:
    """Something that is wrong or doubtful. `size` is in metres. A note is no fault."""

    code: str
    severity: Literal["note", "warning", "loss"]
    subject: str | None
    station: float | None
    size: float | None
    message: str


@dataclass(frozen=True)
class Deviation:
    """The largest deviation of one kind in metres, and its station on the first alignment."""

    size: float
    station: float


@dataclass(frozen=True)
class AlignmentDifference:
    """How two matched alignments differ. The `unshared_` lengths are those that only one of them has, in metres."""

    name: str
    other_name: str
    plan: Deviation
    height: Deviation | None
    cant: Deviation | None
    chainage: Deviation
    unshared_plan: float
    unshared_height: float
    unshared_cant: float


@dataclass(frozen=True)
class ElementDifference:
    """What became of an element, a group or an alignment's details. `size` is in metres."""

    change: Literal["added", "removed", "moved", "changed"]
    name: str
    ifc_class: str
    size: float | None
    details: tuple[str, ...]


@dataclass(frozen=True)
class Difference:
    """It prints as `chainage diff` does. `report` names what was lost in reading, and so was not compared."""

    agrees: bool
    alignments: tuple[AlignmentDifference, ...]
    elements: tuple[ElementDifference, ...]
    report: tuple[Entry, ...]
    text: str

    def __str__(self) -> str:
        return self.text


def check(
    source: Source, *, clearance: Path | None = None, alignment: str | None = None, **options: Unpack[Options]
) -> tuple[Finding, ...]:
    """What `chainage check` finds. buildingSMART's rules are tested only on a file, not on a document."""
    if isinstance(source, Document):
        refuse_options(options)
        document = source._document
    else:
        tests_clearance = clearance is not None
        document, _ = reported(
            lambda: _native.read_to_check(paths(source), settings(options), tests_clearance), warns=False
        )
    text, _ = reported(lambda: document.check(clearance, alignment))
    return tuple(Finding(*(row[field.name] for field in fields(Finding))) for row in json.loads(text))


def diff(first: Source, second: Source, *, tolerance: float = 0.001) -> Difference:
    """Compares two files or documents on the first one's map. `tolerance` is in metres.

    A file that needs options, such as its CRS, is given as the document that `read` makes of it.
    """
    documents = []
    losses: list[Entry] = []
    for source in (first, second):
        if not isinstance(source, Document):
            source = _read_to_compare(source)
        documents.append(source._document)
        losses += [entry for entry in source.report if entry.severity == "loss"]
    text, report = reported(lambda: documents[0].diff(documents[1], tolerance))
    found = json.loads(text)
    alignments = tuple(map(_alignment_difference, found["alignments"]))
    elements = tuple(
        ElementDifference(row["change"], row["name"], row["class"], row["size"], tuple(row["details"]))
        for row in found["elements"]
    )
    return Difference(found["agrees"], alignments, elements, (*losses, *report), found["text"])


def refuse_options(options: Options) -> None:
    if options:
        raise TypeError(f"{next(iter(options))!r} is for reading a file, and this document is read already")


def _read_to_compare(source: Path | Sequence[Path]) -> Document:
    return Document(*reported(lambda: _native.read_to_compare(paths(source)), warns=False))


def _alignment_difference(row: dict[str, Any]) -> AlignmentDifference:
    values = {field.name: row[field.name] for field in fields(AlignmentDifference)}
    for name in ("plan", "height", "cant", "chainage"):
        values[name] = values[name] and Deviation(**values[name])
    return AlignmentDifference(**values)
