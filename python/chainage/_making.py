"""New documents: empty, from a GeoDataFrame, fitted or built."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from . import _native
from ._document import Document
from ._examining import Source
from ._frames import from_frame
from ._options import Options, Path, paths, settings
from ._report import reported

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from typing_extensions import Unpack


def new(crs: object = None) -> Document:
    """An empty document in a projected CRS, whose unit its lengths have. Without a CRS they are metres."""
    return Document(*reported(lambda: _native.new(None if crs is None else str(crs))))


def from_geodataframe(frame: GeoDataFrame, **options: Unpack[Options]) -> Document:
    """Reads a frame as a GIS file is read. The rows of `to_geodataframe` restore the exact design."""
    crs = None if frame.crs is None else str(frame.crs.srs)
    return Document(*reported(lambda: _native.read_features(from_frame(frame), crs, settings(options))))


def fit(source: Source, *, tolerance: float = 0.01) -> Document:
    """A document whose polylines, or points in order, have become the design that fits them within `tolerance`."""
    if not isinstance(source, Document):
        files = paths(source)
        return Document(*reported(lambda: _native.read(files, settings({"fit": True, "tolerance": tolerance}))))
    document, report = reported(
        lambda: source._document.reworked(settings({"fit": True, "tolerance": tolerance}), None)
    )
    return Document(document, source.report + report)


def build(
    source: Source, templates: Path | Sequence[Path], *, ranges: Path | None = None, alignment: str | None = None
) -> Document:
    """A document that also has what the templates build along every alignment, or along the named one."""
    if isinstance(source, Document):
        design = source
    else:
        files = paths(source)
        design = Document(*reported(lambda: _native.read(files, settings({}))))
    options = settings({"templates": paths(templates), "ranges": ranges})
    document, report = reported(lambda: design._document.reworked(options, alignment))
    return Document(document, design.report + report)
