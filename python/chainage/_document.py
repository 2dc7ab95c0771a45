"""Documents."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._alignment import Alignment
from ._elements import Connection, Contents, Element, Group, Link, Network, points
from ._frames import to_frame
from ._options import Options, Path, settings
from ._report import Entry, reported
from ._segments import CantSegment, IntersectionPoint, PlanSegment, ProfileSegment, Pvi, StationEquation

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from typing_extensions import Unpack


class Document:
    """All that a file holds. `info` is what `chainage info --json` prints."""

    def __init__(self, document: _native.Document, report: tuple[Entry, ...]) -> None:
        self._document = document
        self.report = report
        self.crs = document.crs()
        self.info: dict[str, Any] = json.loads(document.summary())
        self.alignments = [Alignment(document, index, each) for index, each in enumerate(self.info["alignments"])]
        # `alignments` is the caller's to sort or cut, and elements name theirs by the index in the document.
        self._alignments = list(self.alignments)

    def __repr__(self) -> str:
        return f"<Document: {len(self.alignments)} alignments, {sum(self.info['elements'].values())} elements>"

    def _repr_svg_(self) -> str:
        """The plan, for Jupyter."""
        picture, _ = self._document.write(None, settings({"to": "svg"}))
        return picture.decode()

    @cached_property
    def _contents(self) -> Contents:
        return Contents(self._document, self._alignments)

    @property
    def elements(self) -> tuple[Element, ...]:
        """Physical things, the spatial tree, terrain and annotations."""
        return self._contents.elements

    @property
    def groups(self) -> tuple[Group, ...]:
        return self._contents.groups

    @property
    def connections(self) -> tuple[Connection, ...]:
        return self._contents.connections

    def network(self) -> Network:
        """The alignments, cut and joined where they meet."""
        (nodes, text), _ = reported(self._document.network)
        rows = json.loads(text)
        links = [Link(self._alignments[index], tuple(ends), tuple(pair)) for index, ends, pair in rows["links"]]
        return Network(points(nodes), tuple(links), tuple(map(tuple, rows["passes"])))

    def add_alignment(
        self,
        name: str,
        plan: Sequence[IntersectionPoint] | Sequence[PlanSegment],
        *,
        profile: Sequence[Pvi] | Sequence[ProfileSegment] = (),
        cant: Sequence[CantSegment] = (),
        rail_head_distance: float | None = None,
        start_station: float = 0.0,
        stationing: Sequence[StationEquation] = (),
    ) -> Alignment:
        """Adds an alignment, and warns of its gaps and kinks. Cant is over 1.5 m unless another distance is given."""
        plan_key = "corners" if any(isinstance(part, IntersectionPoint) for part in plan) else "plan"
        profile_key = "pvis" if any(isinstance(part, Pvi) for part in profile) else "profile"
        design: dict[str, object] = dict.fromkeys(("corners", "plan", "pvis", "profile"), ())
        design |= {plan_key: plan, profile_key: profile, "cant": cant, "equations": stationing}
        design |= {"name": name, "rail_head_distance": rail_head_distance, "start_station": start_station}
        _, report = reported(lambda: self._document.add_alignment(design))
        self.report += report
        self.info = json.loads(self._document.summary())
        added = Alignment(self._document, len(self._alignments), self.info["alignments"][-1])
        self._alignments.append(added)
        self.alignments.append(added)
        return added

    def write(self, output: Path, **options: Unpack[Options]) -> tuple[Entry, ...]:
        """Writes a file, and returns the report."""
        return reported(lambda: self._document.write(output, settings(options)))[1]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The features in WGS 84, or in the source's own coordinates if it has no CRS."""
        options = {"to": "geojson", "target_crs": None if self.crs else "native"}
        text, _ = reported(lambda: self._document.write(None, settings(options)))
        collection: dict[str, Any] = json.loads(text)
        return collection

    def to_geodataframe(self, **options: Unpack[Options]) -> GeoDataFrame:
        """The features, in the source's CRS unless `target_crs` names another."""
        (rows, crs), _ = reported(lambda: self._document.features(settings({"target_crs": "native", **options})))
        return to_frame(rows, crs)
