"""Alignments."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._report import reported
from ._segments import CantSegment, PlanSegment, ProfileSegment, StationEquation
from ._things import Thing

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


class Alignment(Thing):
    """The centre line of a track. Lengths are in the document's unit, and coordinates are on its map."""

    def __init__(self, document: _native.Document, index: int, summary: dict[str, Any]) -> None:
        super().__init__(document, "alignment", index)
        self.length: float = summary["length"]
        self.start_station: float = summary["start_station"]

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
        rows, _ = reported(lambda: self._document.locate(self._index, east.tobytes(), north.tobytes()))
        return np.frombuffer(bytearray(rows), _LOCATION).reshape(east.shape)

    @cached_property
    def _layouts(self) -> dict[str, Any]:
        return self._document.layouts(self._index)

    @property
    def plan(self) -> tuple[PlanSegment, ...]:
        return tuple(PlanSegment(**row) for row in self._layouts["plan"])

    @property
    def profiles(self) -> tuple[tuple[ProfileSegment, ...], ...]:
        """Every profile. The first is the one that `sample` follows."""
        return tuple(tuple(ProfileSegment(**row) for row in rows) for rows in self._layouts["profiles"])

    @property
    def profile(self) -> tuple[ProfileSegment, ...]:
        """The segments of the first profile."""
        return next(iter(self.profiles), ())

    @property
    def cant(self) -> tuple[CantSegment, ...]:
        return tuple(CantSegment(**row) for row in self._layouts["cant"])

    @property
    def rail_head_distance(self) -> float | None:
        """The distance over which the cant is measured."""
        distance: float | None = self._layouts["rail_head_distance"]
        return distance

    @property
    def stationing(self) -> tuple[StationEquation, ...]:
        """The start of the chainage, as an equation at distance zero, and then the other equations."""
        return tuple(StationEquation(**row) for row in self._layouts["stationing"])
