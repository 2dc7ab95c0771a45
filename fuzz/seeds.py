"""Writes small seeds and a dictionary for a fuzz target.

Usage: python3 fuzz/seeds.py TARGET FOLDER
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
# The time for an input grows with its size.
MAX_SEED = 6000
# A CRS costs a search in PROJ's database, which takes longer than a hundred inputs without one.
CRS = re.compile(rb"EPSG|epsg|CRS84|PROJCS|PROJCRS")
HOSTILE = [b"1e308", b"-1e308", b"1e-300", b"NaN", b"INF", b"-0", b"4294967296", b"999999999", b"18446744073709551616"]

FILES = {
    "step": ["tests/cases/**/*.ifc", "samples/*.ifc"],
    "landxml": ["tests/cases/**/*.xml"],
    "gml": ["tests/cases/**/*.gml"],
    "geojson": ["tests/cases/**/*.geojson"],
    "csv": ["tests/cases/**/*.csv"],
    "dxf": ["tests/cases/**/*.dxf"],
    "mappings": ["samples/*.toml", "mappings/tables/*.toml"],
    "templates": ["templates/built-in/*.toml"],
}
WRITTEN = {"gml": ["gml", "infragml"], **{name: [name] for name in ("geojson", "dxf", "cityjson", "citygml")}}
SHEET = b"""<worksheet><dimension ref="A1:C3"/><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>name</t></is></c><c r="B1" t="str"><v>x</v></c><c t="str"><v>y</v></c></row>
<row r="2"><c r="A2" t="str"><v>M 1</v></c><c r="B2"><f>1+2</f><v>3</v></c><c r="C2" t="n"><v>4.5</v></c></row>
<row r="3" hidden="1"><c r="A3" t="b"><v>1</v></c><c r="B3" t="e"><v>#N/A</v></c><c t="d"><v>2020-01-01</v></c></row>
</sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells></worksheet>"""
LITERAL = {
    "dem": [
        b"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 9\nnodata_value 0\n1 2 0\n4 9 6\n",
        b"0 0 1\n9 0 2\n0 9 3\n4 4 8\n",
    ],
    "workbook": [SHEET],
    "solids": [bytes([kind]) + bytes(40) for kind in range(17)],
}


def files(target: str) -> Iterator[Path]:
    for pattern in FILES.get(target, []):
        yield from sorted(ROOT.glob(pattern))


def written(target: str) -> Iterator[bytes]:
    """What chainage writes of the small IFC and LandXML cases."""
    program = os.environ.get("CHAINAGE", "chainage")
    for format_name in WRITTEN.get(target, []):
        for source in [*files("step"), *files("landxml")][::3]:
            flags = ["--to", format_name, "--target-crs", "native", "--tolerance", "0.5", "--quiet"]
            yield subprocess.run(
                [program, "convert", source, "-o", "-", *flags], capture_output=True, check=False
            ).stdout


def small_geotiff() -> bytes:
    grid = LITERAL["dem"][0]
    command = ["gdal_translate", "-q", "-of", "GTiff", "grid.asc", "grid.tif"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "grid.asc").write_bytes(grid)
        subprocess.run(command, cwd=folder, check=True)
        return Path(folder, "grid.tif").read_bytes()


def main() -> None:
    target, folder = sys.argv[1], Path(sys.argv[2])
    seeds = [*(path.read_bytes() for path in files(target)), *written(target), *LITERAL.get(target, [])]
    if target == "dem":
        seeds.append(small_geotiff())
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        if len(seed) <= MAX_SEED and not CRS.search(seed):
            (folder / f"seed-{number}").write_bytes(seed)

    # The seeds that are too large to run still lend their words.
    words = {
        word for seed in seeds for word in re.findall(rb"[A-Za-z_][A-Za-z_0-9]{2,40}", seed) if not CRS.search(word)
    }
    folder.with_suffix(".dict").write_bytes(b"".join(b'"%s"\n' % word for word in [*HOSTILE, *sorted(words)]))


if __name__ == "__main__":
    main()
