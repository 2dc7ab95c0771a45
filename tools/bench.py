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

PEER_LIMIT = 120.0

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


class Bench:
    def __init__(self, program: Path, corpus: Path) -> None:
        self.program, self.corpus = program, corpus

    def convert(self, source: str | Path, output: str, *flags: str) -> Command:
        return [self.program, "convert", source, "-o", f"out/{output}", "--quiet", *flags]

    def track(self) -> None:
        opening = [sys.executable, "-c", "import ifcopenshell; ifcopenshell.open('track-19mb.ifc')"]
        ours, peer = measure(9, self.convert("track-19mb.ifc", "a.geojson"), opening)
        show("track-19mb: time / IfcOpenShell's to open it", ours.seconds / peer.seconds, f"{ours}; {peer}", most=0.5)
        show("track-19mb: memory / IfcOpenShell's", ours.megabytes / peer.megabytes, "", most=1)
        plain, verified = measure(
            9, *(self.convert("track-19mb.ifc", "a.geojson", *more) for more in ([], ["--verify"]))
        )
        show("track-19mb: time with --verify / without", verified.seconds / plain.seconds, f"{verified}", most=3)

    def geometry(self) -> None:
        script = "import ifclite_geom; ifclite_geom.geometry_data_buffers(open('track-3mb.ifc', 'rb').read())"
        (ours,), peer = measure(9, self.convert("track-3mb.ifc", "a.geojson")), run([sys.executable, "-c", script])
        show("track-3mb: ifc-lite's time / ours", peer.seconds / ours.seconds, f"{ours}; {peer}", least=100)

    def terrain(self) -> None:
        ours, peer = measure(5, self.convert("terrain.xml", "a.ifc"), ["xmllint", "--stream", "--noout", "terrain.xml"])
        size = os.path.getsize("terrain.xml") / 1e6
        show("terrain: time / xmllint's", ours.seconds / peer.seconds, f"{ours}; {peer}", most=1)
        show("terrain: memory / file size", ours.megabytes / size, f"{size:.0f} MB", most=2)

    def alignments(self) -> None:
        source = self.corpus / "exchanges/AL01/BC001_Alignment.xml"
        ours, peer = measure(51, self.convert(source, "a.ifc"), ["xmllint", "--noout", source])
        detail = f"{ours.seconds:.4f} s; {peer.seconds:.4f} s"
        show("AL01: time / xmllint's", ours.seconds / peer.seconds, detail, most=5)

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
            small, large = measure(3, *(self.convert(source.format(scale), output, *flags) for scale in (1, 10)))
            show(f"ten times the {what}: time", large.seconds / small.seconds, f"{small}; {large}", most=12)
            show(f"ten times the {what}: memory", large.megabytes / small.megabytes, "", most=12)

    def threads(self) -> None:
        for what, source, output in (("railway", "railway-10.ifc", "a.geojson"), ("batch", "batch-10", "a")):
            one, two = measure(3, *(self.convert(source, output, "--to", "geojson", "--jobs", jobs) for jobs in "12"))
            show(f"{what}: one thread's time / two's", one.seconds / two.seconds, f"{one}; {two}", least=1.6)


def main() -> None:
    parts: list[Callable[[Bench], None]] = [
        Bench.track,
        Bench.geometry,
        Bench.terrain,
        Bench.alignments,
        Bench.building,
        Bench.growth,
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
