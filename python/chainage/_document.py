"""Documents and their alignments."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._options import Options, Path, settings
from ._report import Entry, reported

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from typing_extensions import Unpack

_SAMPLE = np.dtype(
    [
        (name, float)
        for name in (
            "distance",
            "station",
            "x",
            "y",
            "z",
            "direction",
            "curvature",
            "gradient",
            "cant_left",
            "cant_right",
        )
    ]
)
_LOCATION = np.dtype([(name, float) for name in ("distance", "station", "offset")])


class Alignment:
    """The centre line of a track. Lengths are in the document's unit, and coordinates are on its map."""

    def __init__(self, document: _native.Document, index: int, summary: dict[str, Any]) -> None:
        self._document, self._index = document, index
        self.name: str = summary["name"]
        self.length: float = summary["length"]

    def __repr__(self) -> str:
        return f"<Alignment {self.name!r}, {self.length:.3f} long>"

    def sample(self, distance: ArrayLike | None = None, *, station: ArrayLike | None = None) -> NDArray[np.void]:
        """The columns of `chainage sample` at each distance or station, as an array of that shape with named fields.

        What is not there is NaN. A station that names several places gives the first.
        """
        if (distance is None) == (station is None):
            raise TypeError("give either distances or stations")
        places = np.asarray(station if distance is None else distance, dtype=float)
        rows = self._document.sample(self._index, places.tobytes(), distance is None)
        return np.frombuffer(bytearray(rows), _SAMPLE).reshape(places.shape)

    def locate(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.void]:
        """The `distance`, `station` and `offset` of each point. Left is positive."""
        east, north = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        rows = self._document.locate(self._index, east.tobytes(), north.tobytes())
        return np.frombuffer(bytearray(rows), _LOCATION).reshape(east.shape)


class Document:
    """All that a file holds. `info` is what `chainage info --json` prints."""

    def __init__(self, document: _native.Document, report: tuple[Entry, ...]) -> None:
        self._document = document
        self.report = report
        self.crs = document.crs()
        self.info: dict[str, Any] = json.loads(document.summary())
        self.alignments = [Alignment(document, index, each) for index, each in enumerate(self.info["alignments"])]

    def __repr__(self) -> str:
        return f"<Document: {len(self.alignments)} alignments, {sum(self.info['elements'].values())} elements>"

    def write(self, output: Path, **options: Unpack[Options]) -> tuple[Entry, ...]:
        """Writes a file, and returns the report."""
        return reported(lambda: self._document.write(output, settings(options)))[1]

    def _features(self, options: Options) -> dict[str, Any]:
        text, _ = reported(lambda: self._document.write(None, settings({**options, "to": "geojson"})))
        collection: dict[str, Any] = json.loads(text)
        return collection

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The features in WGS 84, or in the source's own coordinates if it has no CRS."""
        return self._features({} if self.crs else {"target_crs": "native"})

    def to_geodataframe(self, **options: Unpack[Options]) -> GeoDataFrame:
        """The features, in the source's CRS unless `target_crs` names another."""
        from geopandas import GeoDataFrame

        collection = self._features({"target_crs": "native", **options})
        stated = collection.get("crs", {"properties": {"name": "EPSG:4326"}})
        return GeoDataFrame.from_features(collection["features"], crs=stated and stated["properties"]["name"])
