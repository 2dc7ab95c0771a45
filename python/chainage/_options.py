"""The keyword arguments. They mean what the command line's flags do."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Literal, TypedDict

Path = str | PathLike[str]


class Options(TypedDict, total=False):
    """A CRS is anything whose `str` PROJ reads, such as `"EPSG:2056"`, `2056` or a `pyproj.CRS`."""

    from_format: str
    to: str
    source_crs: object
    origin: Sequence[float]
    source_units: Literal["mm", "cm", "m", "in", "ft", "usft"]
    encoding: str
    sheet: str
    columns: Mapping[str, str]
    headings: Path
    target_crs: object
    tolerance: float
    units: Literal["m", "ft", "usft"]
    shape: Literal["footprint", "point", "mesh"]
    layers: Sequence[str]
    mapping: Path
    fit: bool
    referents: float
    markers: bool
    ground: bool
    break_lines: Path
    templates: Sequence[Path]
    ranges: Path
    compress: bool
    base_iri: str
    verify: bool
    strict: bool
    overwrite: bool


def settings(options: Mapping[str, object]) -> dict[str, object]:
    """Every option, as the native code takes it."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    every = {name: options.get(name) for name in Options.__annotations__}
    return {name: str(value) if name.endswith("_crs") and value is not None else value for name, value in every.items()}


def paths(inputs: Path | Sequence[Path]) -> list[Path]:
    return [inputs] if isinstance(inputs, str | PathLike) else list(inputs)
