"""Elements, groups, and how they belong together."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._alignment import Alignment
from ._things import Properties, Thing, by_set

Role = Literal["physical", "spatial", "terrain", "opening", "port", "annotation"]
Relation = Literal["contained", "part", "nested", "void", "projection", "adhering"]
Joint = Literal["ports", "elements", "filling", "interference"]


def points(data: bytes) -> NDArray[np.float64]:
    return np.frombuffer(bytearray(data), np.float64).reshape(-1, 3)


@dataclass(frozen=True)
class Place:
    """A place beside an alignment. The offset is positive to the left."""

    alignment: Alignment
    distance: float
    station: float
    offset: float


@dataclass(frozen=True, eq=False)
class Mesh:
    """`vertices` has a row of x, y and z on the map for each point, and `triangles` a row of three indices."""

    vertices: NDArray[np.float64]
    triangles: NDArray[np.uint32]
    closed: bool
    colour: Sequence[float] | None


class Element(Thing):
    """Anything that has a place, other than an alignment. `ifc_class` is its class in IFC 4.3's words."""

    def __init__(self, document: _native.Document, index: int, row: dict[str, Any]) -> None:
        super().__init__(document, "element", index)
        self.parent: Element | None = None
        self.relation: Relation | None = None
        self.children: tuple[Element, ...] = ()
        self.references: tuple[Thing, ...] = ()
        self.groups: tuple[Group, ...] = ()
        self.place: Place | None = None
        self.span: tuple[Place, Place] | None = None
        self.ifc_class: str = row["class"]["name"]
        self.predefined_type: str | None = row["predefined_type"]
        self.discipline: str | None = row["class"]["discipline"]
        self.classifications: tuple[tuple[str, str], ...] = tuple(map(tuple, row["class"]["classifications"]))
        self.role: Role = row["role"]
        self.type_name: str | None = row["type_name"]
        self.materials: tuple[str, ...] = tuple(row["materials"])
        self.origin: tuple[float, float, float] | None = row["origin"] and tuple(row["origin"])
        self._seal()

    def __repr__(self) -> str:
        return f"<{self.ifc_class} {self.name!r}>"

    @property
    def type_properties(self) -> Properties:
        """The properties that it inherits from its type."""
        return by_set(self._document.type_properties(self._index))

    def meshes(self) -> list[Mesh]:
        """Its bodies as triangles. Of a ground surface, the holes are left out."""
        meshes = []
        for vertices, corners, closed, colour in self._document.meshes(self._index):
            triangles = np.frombuffer(bytearray(corners), np.uint32).reshape(-1, 3)
            meshes.append(Mesh(points(vertices), triangles, closed, colour))
        return meshes

    def lines(self) -> list[NDArray[np.float64]]:
        """Its polylines, each with a row of x, y and z for each vertex."""
        return [points(line) for line in self._document.lines(self._index)]


class Group(Thing):
    """A system, a zone or any other set of things."""

    def __init__(self, document: _native.Document, index: int, row: dict[str, Any]) -> None:
        super().__init__(document, "group", index)
        self.ifc_class: str = row["class"]["name"]
        self.members: tuple[Thing, ...] = ()
        self._seal()

    def __repr__(self) -> str:
        return f"<{self.ifc_class} {self.name!r}>"


@dataclass(frozen=True)
class Connection:
    """A link between two elements, such as two ports of a pipe network."""

    first: Element
    second: Element
    joint: Joint


class Contents:
    """A document's elements, groups and connections, tied to each other."""

    def __init__(self, document: _native.Document, alignments: Sequence[Alignment]) -> None:
        rows = json.loads(document.contents())
        self.alignments = alignments
        self.elements = tuple(Element(document, index, row) for index, row in enumerate(rows["elements"]))
        self.groups = tuple(Group(document, index, row) for index, row in enumerate(rows["groups"]))
        self.connections = tuple(
            Connection(self.elements[first], self.elements[second], joint)
            for first, second, joint in rows["connections"]
        )
        self._tie_elements(rows["elements"])
        self._tie_groups(rows["groups"])

    def _tie_elements(self, rows: list[dict[str, Any]]) -> None:
        children: dict[int, list[Element]] = {}
        for element, row in zip(self.elements, rows, strict=True):
            ties = vars(element)
            ties["references"] = self._members(row["references"])
            if row["parent"]:
                index, ties["relation"] = row["parent"]
                ties["parent"] = self.elements[index]
                children.setdefault(index, []).append(element)
            if row["place"]:
                ties["place"] = self._place(row["place"])
            if row["span"]:
                ties["span"] = tuple(self._place(end) for end in row["span"])
        for index, found in children.items():
            vars(self.elements[index])["children"] = tuple(found)

    def _tie_groups(self, rows: list[dict[str, Any]]) -> None:
        for group, row in zip(self.groups, rows, strict=True):
            vars(group)["members"] = self._members(row["members"])
            for member in group.members:
                if isinstance(member, Element):
                    vars(member)["groups"] += (group,)

    def _members(self, members: list[tuple[str, int]]) -> tuple[Thing, ...]:
        lists: dict[str, Sequence[Thing]] = {
            "element": self.elements,
            "alignment": self.alignments,
            "group": self.groups,
        }
        return tuple(lists[kind][index] for kind, index in members)

    def _place(self, row: tuple[int, list[float]]) -> Place:
        index, lengths = row
        return Place(self.alignments[index], *lengths)


@dataclass(frozen=True)
class Link:
    """A stretch of an alignment from one distance to another, between the nodes of these indices."""

    alignment: Alignment
    distances: tuple[float, float]
    nodes: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Network:
    """Tracks as links between the nodes where they end or meet.

    `nodes` has a row of x, y and z for each. `passes` has the pairs of links between which a train can run.
    """

    nodes: NDArray[np.float64]
    links: tuple[Link, ...]
    passes: tuple[tuple[int, int], ...]
