"""To and from GeoPandas."""

from __future__ import annotations

import datetime
import decimal
import uuid
from typing import TYPE_CHECKING, Any

from ._things import plain

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Row = tuple[bytes | None, dict[str, Any]]

# pandas makes floats of a column of whole numbers that has gaps. This entry of `attrs` names such columns.
_WHOLE = "chainage.integer_columns"


def to_frame(rows: list[Row], crs: str | None) -> GeoDataFrame:
    import shapely
    from geopandas import GeoDataFrame

    geometries = shapely.from_wkb([geometry for geometry, _ in rows])
    types: dict[str, set[type]] = {}
    records = []
    for geometry, (_, attributes) in zip(geometries, rows, strict=True):
        for name, value in attributes.items():
            types.setdefault(name, set()).add(type(value))
        if "geometry" in attributes:
            attributes["geometry_"] = attributes.pop("geometry")
        records.append({"geometry": geometry, **attributes})
    frame = GeoDataFrame(records or {"geometry": []}, geometry="geometry", crs=crs)
    frame.attrs[_WHOLE] = [name for name, found in types.items() if found == {int}]
    return frame


def from_frame(frame: GeoDataFrame) -> list[Row]:
    import shapely

    if not frame.columns.is_unique:
        raise ValueError("two columns of the frame have one name")
    if any(frame.index.names):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    whole = set(frame.attrs.get(_WHOLE, ()))
    rows: list[Row] = []
    for geometry in frame.geometry:
        is_absent = geometry is None or geometry.is_empty
        rows.append((None if is_absent else shapely.to_wkb(geometry, byte_order=1, flavor="iso"), {}))
    for name in frame.columns.drop(frame.geometry.name):
        for (_, attributes), value, is_there in zip(rows, frame[name], frame[name].notna(), strict=True):
            if is_there:
                attributes[str(name)] = _value(value, name in whole)
    return rows


def _value(cell: object, is_whole: bool) -> object:
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    if isinstance(cell, decimal.Decimal):
        return float(cell)
    if isinstance(cell, uuid.UUID):
        return str(cell)
    if is_whole and isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return plain(cell)
