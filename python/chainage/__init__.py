"""Exact conversion of railway and tunnel data between IFC, LandXML and GIS formats."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from . import _native
from ._alignment import Alignment
from ._document import Document
from ._elements import Connection, Element, Group, Link, Mesh, Network, Place
from ._examining import AlignmentDifference, Deviation, Difference, ElementDifference, Finding, check, diff
from ._making import build, fit, from_geodataframe, new
from ._native import __version__
from ._options import Options, Path, paths, settings
from ._report import (
    ChainageError,
    ChainageWarning,
    CrsError,
    Entry,
    FileError,
    InvalidInputError,
    LossError,
    LossWarning,
    OutputExistsError,
    UsageError,
    reported,
)
from ._segments import CantSegment, IntersectionPoint, PlanSegment, ProfileSegment, Pvi, StationEquation

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Alignment",
    "AlignmentDifference",
    "CantSegment",
    "ChainageError",
    "ChainageWarning",
    "Connection",
    "CrsError",
    "Deviation",
    "Difference",
    "Document",
    "Element",
    "ElementDifference",
    "Entry",
    "FileError",
    "Finding",
    "Group",
    "IntersectionPoint",
    "InvalidInputError",
    "Link",
    "LossError",
    "LossWarning",
    "Mesh",
    "Network",
    "Options",
    "OutputExistsError",
    "Place",
    "PlanSegment",
    "ProfileSegment",
    "Pvi",
    "StationEquation",
    "UsageError",
    "__version__",
    "build",
    "check",
    "convert",
    "diff",
    "fit",
    "from_geodataframe",
    "new",
    "read",
]


def convert(source: Path | Sequence[Path], output: Path, **options: Unpack[Options]) -> tuple[Entry, ...]:
    """Converts a file, or merges several, and returns the report. The output appears whole or not at all."""
    return reported(lambda: _native.convert(paths(source), output, settings(options)))[1]


def read(source: Path | Sequence[Path], **options: Unpack[Options]) -> Document:
    """Reads a file, or several as one document."""
    return Document(*reported(lambda: _native.read(paths(source), settings(options))))
