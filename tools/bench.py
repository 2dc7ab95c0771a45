"""Runs chainage and its peers side by side, and prints the ratios of docs/performance.md.

Usage: python tools/bench.py CHAINAGE CORPUS [--inputs FOLDER] [--only NAME ...]
"""

import argparse
import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

PEER_LIMIT = 60.0
GROWTH_CASES = Path(__file__).resolve().parents[1] / "tests/cases/growth/make.py"

Command = Sequence[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{'over ' if self.seconds >= PEER_LIMIT else ''}{self.seconds:.3f} s, {self.megabytes:.0f} MB"


def run(command: Command) -> Cost:
    """The cost of a whole process. One that is stopped at the limit counts as having taken that long."""
    shutil.rmtree("out", ignore_errors=True)
    os.mkdir("out")
    start, process = time.perf_counter(), subprocess.Popen(command, stdout=subprocess.DEVNULL)
    limit = threading.Timer(PEER_LIMIT, process.kill)
    limit.start()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    limit.cancel()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode and seconds < PEER_LIMIT:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(seconds, usage.ru_maxrss * 1024 / 1e6)


def measure(rounds: int, *commands: Command) -> list[Cost]:
    """The medians of commands that take turns, so that a busy machine slows them alike."""
    runs = zip(*([run(command) for command in commands] for _ in range(rounds)), strict=True)
    return [
        Cost(statistics.median(cost.seconds for cost in costs), statistics.median(cost.megabytes for cost in costs))
        for costs in runs
    ]


def show(what: str, ratio: float, detail: str, *, most: float | None = None, least: float | None = None) -> None:
    goal, is_met = (f"≤ {most}", ratio <= most) if most is not None else (f"≥ {least}", ratio >= (least or 0))
    print(f"{what:50}{ratio:8.2f}  {goal:7}{'met' if is_met else 'MISSED':8}{detail}", flush=True)


def show_growth(what: str, small: Cost, large: Cost) -> None:
    show(f"ten times the {what}: time", large.seconds / small.seconds, f"{small}; {large}", most=12)
    show(f"ten times the {what}: memory", large.megabytes / small.megabytes, "", most=12)


class Bench:
    def __init__(self, program: Path, corpus: Path) -> None:
        self.program, self.corpus = program, corpus

    def convert(self, source: str | Path, output: str, *flags: str) -> Command:
        return [self.program, "convert", source, "-o", f"out/{output}", "--quiet", *flags]

    def track(self) -> None:
        opening = [sys.executable, "-c", "import ifcopenshell; ifcopenshell.open('track-19mb.ifc')"]
        ours, peer = measure(9, self.convert("track-19mb.ifc", "a.geojson"), opening)
        show("track-19mb: time / IfcOpenShell's to open it", ours.seconds / peer.seconds, f"{ours}; {peer}", most=0.3)
        show("track-19mb: memory / IfcOpenShell's", ours.megabytes / peer.megabytes, "", most=1)
        plain, verified = measure(
            9, *(self.convert("track-19mb.ifc", "a.geojson", *more) for more in ([], ["--verify"]))
        )
        show("track-19mb: time with --verify / without", verified.seconds / plain.seconds, f"{verified}", most=3)

    def geometry(self) -> None:
        script = "import ifclite_geom; ifclite_geom.geometry_data_buffers(open('track-3mb.ifc', 'rb').read())"
        (ours,), peer = measure(9, self.convert("track-3mb.ifc", "a.geojson")), run([sys.executable, "-c", script])
        show("track-3mb: ifc-lite's time / ours", peer.seconds / ours.seconds, f"{ours}; {peer}", least=100)

    def geopackage(self) -> None:
        making: Command = [self.program, "convert", "track-19mb.ifc", "-o", "track.geojson", "--quiet", "--overwrite"]
        subprocess.run(making, check=True)
        ours, peer = measure(9, self.convert("track.geojson", "a.gpkg"), ["ogr2ogr", "out/a.gpkg", "track.geojson"])
        show("GeoJSON to GeoPackage: time / ogr2ogr's", ours.seconds / peer.seconds, f"{ours}; {peer}", most=0.5)
        show("GeoJSON to GeoPackage: memory / ogr2ogr's", ours.megabytes / peer.megabytes, "", most=1)

    def station(self) -> None:
        lite = "import ifclite_geom; ifclite_geom.geometry_data_buffers(open('station.ifc', 'rb').read())"
        shell = """import os, ifcopenshell.geom as geom, ifcopenshell
model = ifcopenshell.open('station.ifc')
for shape in geom.iterator(geom.settings(), model, os.cpu_count(), exclude=['IfcOpeningElement']): pass"""
        (ours,) = measure(3, self.convert("station.ifc", "a.glb"))
        peers = [run([sys.executable, "-c", script]) for script in (lite, shell)]
        fastest = min(peer.seconds for peer in peers)
        show(
            "station: the faster peer's time / ours", fastest / ours.seconds, f"{ours}; {peers[0]}; {peers[1]}", least=3
        )

    def memory(self) -> None:
        outputs = ("a.geojson", "a.gpkg", "a.ifc", "tileset.json")
        for source, most, output in [
            ("terrain.xml", 3, "a.gpkg"),
            *(("railway-10.ifc", 1.5, each) for each in outputs),
            ("railway-50.ifc", 1.5, "a.geojson"),
        ]:
            ours = run(self.convert(source, output))
            show(
                f"{source} to {output}: memory / file size",
                ours.megabytes * 1e6 / os.path.getsize(source),
                str(ours),
                most=most,
            )

    def cases(self) -> None:
        """The ordinary inputs that once grew faster than their job."""

        def made(name: str, size: int) -> str:
            with open(f"{name}-{size}.in", "w") as file:
                maker = GROWTH_CASES
                subprocess.run([sys.executable, "-B", maker, name, str(size)], stdout=file, check=True)
            return file.name

        swiss = ("--source-crs", "EPSG:2056", "--target-crs", "EPSG:2056")
        for name, size, output, *flags in (
            ("rebar", 200, "a.geojson", *swiss),
            ("helix", 2000, "a.geojson", *swiss),
            ("soup", 1000, "a.geojson", *swiss),
            ("tracks", 6000, "a.geojson", "--merge"),
            ("corridor", 40000, "a.geojson", *swiss),
            ("sets", 60000, "a.ifc"),
            ("properties", 20000, "a.kml"),
            ("survey", 500, "a.xml", "--fit", "--tolerance", "0.005", *swiss),
        ):
            commands = [
                self.convert(made(name, each), output, *flags, *([made("stations", each)] if name == "tracks" else []))
                for each in (size // 10, size)
            ]
            show_growth(name, *measure(3, *commands))
        # These cross a hundred times as often at ten times the size, so their output is the measure.
        slivers = run(self.convert(made("slivers", 300), "a.geojson", *swiss))
        show("300 slivers: seconds", slivers.seconds, str(slivers), most=2)

    def formats(self) -> None:
        """Each format, written from a built track and read again."""
        readable = [
            "ifc",
            "xml",
            "geojson",
            "gml",
            "gpkg",
            "zip",
            "fgb",
            "kml",
            "dxf",
            "csv",
            "xlsx",
            "city.json",
            "citygml",
        ]
        for extension in [*readable, "glb", "3tz", "ttl", "html", "svg"]:
            writing = [self.convert(f"built-{scale}.ifc", f"a.{extension}") for scale in (1, 10)]
            show_growth(f"track to .{extension}", *measure(1, *writing))
            if extension in readable:
                names = [f"written-{scale}.{extension}" for scale in (1, 10)]
                for command, name in zip(writing, names, strict=True):
                    run(command)
                    os.replace(f"out/a.{extension}", name)
                show_growth(f"track from .{extension}", *measure(1, *(self.convert(name, "a.glb") for name in names)))

    def terrain(self) -> None:
        ours, peer = measure(5, self.convert("terrain.xml", "a.ifc"), ["xmllint", "--stream", "--noout", "terrain.xml"])
        size = os.path.getsize("terrain.xml") / 1e6
        show("terrain: time / xmllint's", ours.seconds / peer.seconds, f"{ours}; {peer}", most=1)
        show("terrain: memory / file size", ours.megabytes / size, f"{size:.0f} MB", most=2)

    def alignments(self) -> None:
        source = self.corpus / "exchanges/AL01/BC001_Alignment.xml"
        ours, peer = measure(51, self.convert(source, "a.ifc"), ["xmllint", "--noout", source])
        detail = f"{ours.seconds:.4f} s; {peer.seconds:.4f} s"
        show("AL01: time / xmllint's", ours.seconds / peer.seconds, detail, most=3)

    def building(self) -> None:
        build: Command = [self.program, "build", "line-100km.xml", "--template", "ballasted-track", "--quiet"]
        subprocess.run([*build, "-o", "built.ifc", "--overwrite"], check=True)
        ours, peer = measure(3, [*build, "-o", "out/a.ifc"], ["gzip", "-1", "--stdout", "built.ifc"])
        show("100 km of track: time / gzip -1's", ours.seconds / peer.seconds, f"{ours}; {peer}", most=3)

    def growth(self) -> None:
        for what, source, output, *flags in (
            ("railway", "railway-{}.ifc", "a.geojson"),
            ("plan to IFC", "plan-{}.xml", "a.ifc"),
            ("plan to GeoJSON", "plan-{}.xml", "a.geojson"),
            ("batch", "batch-{}", "a", "--to", "geojson"),
            ("table of assets", "assets-{}.csv", "a.csv", "plan-1.xml", "--merge"),
            ("grid", "grid-{}.asc", "a.ifc", "--tolerance", "0.1"),
            ("fit", "survey-{}.csv", "a.xml", "--fit"),
        ):
            show_growth(what, *measure(3, *(self.convert(source.format(scale), output, *flags) for scale in (1, 10))))

    def threads(self) -> None:
        for what, source, output in (("railway", "railway-10.ifc", "a.geojson"), ("batch", "batch-10", "a")):
            one, two = measure(3, *(self.convert(source, output, "--to", "geojson", "--jobs", jobs) for jobs in "12"))
            show(f"{what}: one thread's time / two's", one.seconds / two.seconds, f"{one}; {two}", least=1.7)


def main() -> None:
    parts: list[Callable[[Bench], None]] = [
        Bench.track,
        Bench.geometry,
        Bench.geopackage,
        Bench.station,
        Bench.terrain,
        Bench.memory,
        Bench.alignments,
        Bench.building,
        Bench.growth,
        Bench.cases,
        Bench.formats,
        Bench.threads,
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--inputs", type=Path, help="a folder in which to keep the generated inputs")
    parser.add_argument("--only", nargs="+", choices=[part.__name__ for part in parts])
    arguments = parser.parse_args()
    bench = Bench(arguments.program.resolve(), arguments.corpus.resolve())
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.inputs or Path(scratch)
        folder.mkdir(exist_ok=True)
        if not (folder / "batch-10").exists():
            # In a process of its own, since a child's peak memory is never less than its parent's.
            generator = Path(__file__).with_name("bench_inputs.py")
            subprocess.run([sys.executable, "-B", generator, bench.program, bench.corpus, folder], check=True)
        with contextlib.chdir(folder):
            for part in parts:
                if not arguments.only or part.__name__ in arguments.only:
                    part(bench)


if __name__ == "__main__":
    main()
