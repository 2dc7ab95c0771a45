"""Generates the benchmark's inputs.

Usage: python tools/bench_inputs.py CHAINAGE CORPUS FOLDER
"""

import cmath
import math
import random
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from make_tunnel import Model, listed

HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-01-01" time="12:00:00">
<Units><Metric linearUnit="meter" areaUnit="squareMeter" volumeUnit="cubicMeter"/></Units>
<CoordinateSystem epsgCode="25832"/>
"""
SEGMENT = 100.0
SLEEPER_SPACING = 0.6


def place(name: str, point: complex) -> str:
    return f"<{name}>{point.imag:.6f} {point.real:.6f}</{name}>"


def plan(segments: int) -> Iterator[str]:
    """A line that winds north: straight, clothoid, arc and clothoid in turn, to the left and to the right."""
    chance, start, direction, bend = random.Random(1), 500_000 + 5_000_000j, math.pi / 2, 0.0
    for index in range(segments):
        if index % 4 == 0:
            bend = math.copysign(1 / chance.randrange(600, 2000, 50), math.pi / 2 - direction)
        first, last = [(0, 0), (0, bend), (bend, bend), (bend, 0)][index % 4]
        steps = ((step + 0.5) / 1000 for step in range(1000))
        turns = (SEGMENT * share * (first + (last - first) * share / 2) for share in steps)
        chord = sum(cmath.rect(SEGMENT / 1000, turn) for turn in turns)
        heading, turn = cmath.rect(1, direction), SEGMENT * (first + last) / 2
        end, sizes = start + chord * heading, f'length="{SEGMENT}" rot="{"ccw" if bend > 0 else "cw"}"'
        if first == last == 0:
            yield f"<Line>{place('Start', start)}{place('End', end)}</Line>"
        elif first == last:
            points = place("Start", start) + place("Center", start + heading * 1j / bend) + place("End", end)
            yield f'<Curve {sizes} radius="{1 / abs(bend):.0f}">{points}</Curve>'
        else:
            radii = [f"{1 / abs(curvature):.0f}" if curvature else "INF" for curvature in (first, last)]
            corner = start + heading * (chord.real - chord.imag / math.tan(turn))
            points = place("Start", start) + place("PI", corner) + place("End", end)
            sizes += f' radiusStart="{radii[0]}" radiusEnd="{radii[1]}"'
            yield f'<Spiral spiType="clothoid" {sizes}>{points}</Spiral>'
        start, direction = end, direction + turn


def line(segments: int) -> str:
    length = segments * SEGMENT
    curves = (
        f'<ParaCurve length="200">{at} {400 + at % 2000 / 100}</ParaCurve>' for at in range(1000, int(length), 1000)
    )
    rows = [
        f'<Alignments><Alignment name="Track" length="{length}" staStart="0"><CoordGeom>',
        *plan(segments),
        '</CoordGeom><Profile><ProfAlign name="Rail"><PVI>0 400</PVI>',
        *curves,
        f"<PVI>{length} 400</PVI></ProfAlign></Profile></Alignment></Alignments></LandXML>",
    ]
    return HEAD + "\n".join(rows)


def railway(alignment: str, length: float) -> str:
    """Sleepers that share a shape, each with its own properties, and rails in lengths of 100 m."""
    model = Model(alignment)
    sleeper, products = model.shared([model.rod(0.12, (-1.3, -0.3), (1.3, -0.3))]), []
    for number in range(int(length / SLEEPER_SPACING)):
        placement = model.placed(number * SLEEPER_SPACING)
        products.append(
            model.root("IFCTRACKELEMENT", f"Sleeper {number}", "$", placement, model.use(sleeper), "$,.SLEEPER.")
        )
        model.describe(
            products[-1],
            "Asset",
            Number=f"IFCINTEGER({number})",
            Kind="IFCLABEL('Concrete')",
            Mass="IFCMASSMEASURE(280.)",
        )
    for start in range(0, int(length), 100):
        for centre in (0.75, -0.75):
            section = [(centre - 0.07, -0.17), (centre + 0.07, -0.17), (centre + 0.035, 0.0), (centre - 0.035, 0.0)]
            shape = model.swept("IFCGRADIENTCURVE", start, start + 100, section)
            products.append(model.root("IFCRAIL", f"Rail {start}", "$", model.unplaced, shape, "$,.RAIL."))
    whole = model.root("IFCRAILWAY", "Line", "$", model.unplaced, "$,$,.ELEMENT.,$")
    model.root("IFCRELAGGREGATES", None, model.find("IFCPROJECT"), listed([whole]))
    model.root("IFCRELCONTAINEDINSPATIALSTRUCTURE", None, listed(products), whole)
    return model.text()


def station(walls: int) -> Iterator[str]:
    """Walls of different lengths, each with a door, a window and a round duct cut out of it, and no alignment."""
    yield """ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC4X3_ADD2'));ENDSEC;DATA;
#1=IFCPROJECT('0000000000000000000001',$,'Station',$,$,$,$,(#6),#3);#2=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#3=IFCUNITASSIGNMENT((#2));#4=IFCCARTESIANPOINT((0.,0.,0.));#5=IFCAXIS2PLACEMENT3D(#4,$,$);
#6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);
#7=IFCDIRECTION((0.,0.,1.));#8=IFCDIRECTION((0.,1.,0.));#9=IFCDIRECTION((1.,0.,0.));
"""
    chance, lines = random.Random(6), list[str]()

    def add(entity: str) -> str:
        lines.append(f"#{len(lines) + 10}={entity};\n")
        return f"#{len(lines) + 9}"

    def product(kind: str, profile: str, depth: float, place: tuple[float, ...], host: str) -> tuple[str, str]:
        axes = "$,$" if host == "$" else "#8,#9"
        frame = add(f"IFCAXIS2PLACEMENT3D({add(f'IFCCARTESIANPOINT({place})')},{axes})")
        placement = add(f"IFCLOCALPLACEMENT({host},{frame})")
        solid = add(f"IFCEXTRUDEDAREASOLID({add(profile)},#5,#7,{depth})")
        body = add(f"IFCSHAPEREPRESENTATION(#6,'Body','SweptSolid',({solid}))")
        shape = add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({body}))")
        return add(f"{kind}('{len(lines):022}',$,'Part {len(lines)}',$,$,{placement},{shape},$,$)"), placement

    for number in range(walls):
        outline = f"IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{chance.uniform(7, 9):.3f},0.3)"
        wall, host = product("IFCWALL", outline, 3.5, (number % 50 * 10.0, number // 50 * 5.0, 0.0), "$")
        for profile, along, height in (
            ("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,2.1)", -2, 1.05),
            ("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.5,1.2)", 0.5, 1.6),
            ("IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.2)", 2.5, 3.0),
        ):
            place = (round(along + chance.uniform(-0.3, 0.3), 3), -0.5, height)
            opening, _ = product("IFCOPENINGELEMENT", profile, 1.0, place, host)
            add(f"IFCRELVOIDSELEMENT('{len(lines):022}',$,$,$,{wall},{opening})")
    yield from lines
    yield "ENDSEC;END-ISO-10303-21;"


def terrain(cells: int) -> Iterator[str]:
    """A surface of twice `cells` squared triangles."""
    chance, side = random.Random(2), cells + 1
    yield HEAD + '<Surfaces><Surface name="Ground"><Definition surfType="TIN"><Pnts>\n'
    for index in range(side * side):
        north, east = (2 * each + chance.random() for each in divmod(index, side))
        height = 400 + 20 * math.sin(north / 300) * math.cos(east / 200)
        yield f'<P id="{index + 1}">{5_400_000 + north:.3f} {500_000 + east:.3f} {height:.3f}</P>\n'
    yield "</Pnts><Faces>\n"
    for a in (row * side + column + 1 for row in range(cells) for column in range(cells)):
        yield f"<F>{a} {a + 1} {a + side + 1}</F>\n<F>{a} {a + side + 1} {a + side}</F>\n"
    yield "</Faces></Definition></Surface></Surfaces></LandXML>\n"


def survey(samples: str) -> str:
    """The sampled points, with a millimetre of noise."""
    chance, rows = random.Random(3), [row.split(",")[3:6] for row in samples.splitlines()[1:]]
    return "x,y,z\n" + "".join(
        ",".join(f"{chance.gauss(float(cell), 0.001):.4f}" for cell in row) + "\n" for row in rows
    )


def assets(count: int, length: float) -> Iterator[str]:
    """A table of masts by chainage, as an engineer's spreadsheet has them."""
    chance = random.Random(4)
    yield "Name;Class;Chainage (km);Side;Offset (mm)\n"
    for number in range(count):
        kilometres = f"{chance.uniform(0, length) / 1000:.6f}".replace(".", ",")
        yield f"M {number};IfcColumn;{kilometres};{chance.choice('LR')};{chance.randrange(2500, 4000)}\n"


def grid(side: int) -> Iterator[str]:
    """Hills in cells of 1 m, with a centimetre of noise."""
    chance = random.Random(5)
    yield f"ncols {side}\nnrows {side}\nxllcorner 500000\nyllcorner 5400000\ncellsize 1\n"
    for row in range(side):
        heights = (400 + 20 * math.sin(row / 90) * math.cos(column / 60) for column in range(side))
        yield " ".join(f"{chance.gauss(height, 0.01):.2f}" for height in heights) + "\n"


def generate(program: str, corpus: Path, folder: Path) -> None:
    def run(source: str, *words: str) -> str:
        return subprocess.run([program, *words], input=source, stdout=subprocess.PIPE, text=True, check=True).stdout

    for name in ("track-19mb", "track-3mb"):
        with zipfile.ZipFile(corpus / f"ifc/railway/{name}.ifczip") as archive:
            (folder / f"{name}.ifc").write_bytes(archive.read(archive.namelist()[0]))
    with (folder / "terrain.xml").open("w") as file:
        file.writelines(terrain(1000))
    (folder / "station.ifc").write_text("".join(station(3000)))
    (folder / "line-100km.xml").write_text(line(round(100_000 / SEGMENT)))
    for scale in (1, 10, 50):
        alignment = run(line(130 * scale), "convert", "-", "-o", "-", "--to", "ifc")
        (folder / f"railway-{scale}.ifc").write_text(railway(alignment, 130 * scale * SEGMENT))
    for scale in (1, 10):
        (folder / f"plan-{scale}.xml").write_text(line(1000 * scale))
        # One kilometre would be level, and its sleepers simpler than those of a longer track.
        built = run(line(20 * scale), "build", "-", "--template", "ballasted-track", "-o", "-", "--to", "ifc", "-q")
        (folder / f"built-{scale}.ifc").write_text(built)
        (folder / f"survey-{scale}.csv").write_text(survey(run(line(100 * scale), "sample", "-", "--every", "5")))
        with (folder / f"assets-{scale}.csv").open("w") as file:
            file.writelines(assets(100_000 * scale, 1000 * SEGMENT))
        with (folder / f"grid-{scale}.asc").open("w") as file:
            file.writelines(grid(math.isqrt(400_000 * scale)))
        (folder / f"batch-{scale}").mkdir(exist_ok=True)
        for number in range(100 * scale):
            shutil.copy(Path(__file__).parents[1] / "samples/tunnel.ifc", folder / f"batch-{scale}/{number}.ifc")


if __name__ == "__main__":
    generate(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
