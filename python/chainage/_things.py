"""What alignments, elements and groups have in common: an id, a name and properties."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import TypeAlias

import numpy as np

from . import _native

Value: TypeAlias = "bool | int | float | str | list[Value] | None"
Properties: TypeAlias = Mapping[str, Mapping[str, Value]]


def by_set(rows: Iterable[tuple[str, str, Value]]) -> Properties:
    """The mappings are read-only, since a change to a copy would be lost without a word."""
    sets: dict[str, dict[str, Value]] = {}
    for property_set, name, value in rows:
        sets.setdefault(property_set, {})[name] = value
    return MappingProxyType({name: MappingProxyType(values) for name, values in sets.items()})


def plain(value: object) -> object:
    """Python's own value for one of NumPy's."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(member) for member in value]
    return value


class Thing:
    """A part of a document. A change to it is a change to the document."""

    _is_sealed = False

    def __init__(self, document: _native.Document, kind: str, index: int) -> None:
        self._document = document
        self._index = index
        self._owner = (kind, index)

    def _seal(self) -> None:
        """From here on, setting a plain attribute is an error, since it would never reach the document."""
        self._is_sealed = True

    def __setattr__(self, name: str, value: object) -> None:
        if self._is_sealed and name not in ("name", "description"):
            raise AttributeError(f"{name} cannot be set; only the name, the description and the properties can")
        super().__setattr__(name, value)

    @property
    def id(self) -> str | None:
        """The source's identifier, such as IFC's GlobalId."""
        return self._document.labels(self._owner)[0]

    @property
    def name(self) -> str:
        """The name, or else the id."""
        identifier, name, _ = self._document.labels(self._owner)
        return name or identifier or "unnamed"

    @name.setter
    def name(self, name: str) -> None:
        self._document.relabel(self._owner, name, self.description)

    @property
    def description(self) -> str | None:
        return self._document.labels(self._owner)[2]

    @description.setter
    def description(self, description: str | None) -> None:
        self._document.relabel(self._owner, self._document.labels(self._owner)[1], description)

    @property
    def properties(self) -> Properties:
        """The values by set and name, with measures in SI units. A plain GIS attribute is in the set `""`."""
        return by_set(self._document.properties(self._owner))

    def set_property(self, property_set: str, name: str, value: Value) -> None:
        """Adds or changes a property. A changed one keeps what it measures, unless its type changes."""
        self._document.set_property(self._owner, property_set, name, plain(value))

    def remove_property(self, property_set: str, name: str) -> None:
        """Raises `KeyError` if there is no such property."""
        if not self._document.remove_property(self._owner, property_set, name):
            raise KeyError((property_set, name))
