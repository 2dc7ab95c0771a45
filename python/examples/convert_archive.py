"""Converts every IFC and LandXML file of an archive to GeoPackage, on a Dask cluster.

Usage: convert_archive.py ARCHIVE OUTPUT [SCHEDULER]

Without a scheduler's address the cluster is a local one. Every worker must see both folders.
"""

import sys
import warnings
from pathlib import Path

from dask.distributed import Client

import chainage


def convert(source: Path, output: Path, options: chainage.Options) -> tuple[chainage.Entry, ...]:
    output.parent.mkdir(parents=True, exist_ok=True)
    # The report comes back to the caller, so the worker's log need not repeat it.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", chainage.ChainageWarning)
        return chainage.convert(source, output, **options)


def main(archive: Path, folder: Path, scheduler: str | None) -> int:
    options = chainage.Options(shape="footprint", overwrite=True)
    names = sorted(path.relative_to(archive) for path in archive.rglob("*") if path.suffix.lower() in (".ifc", ".xml"))
    failures = 0
    with Client(scheduler) if scheduler else Client(n_workers=2, dashboard_address=None) as client:
        jobs = [client.submit(convert, archive / name, folder / f"{name}.gpkg", options) for name in names]
        for name, job in zip(names, jobs, strict=True):
            try:
                losses = [entry for entry in job.result() if entry.severity == "loss"]
                print(f"{name}: {len(losses)} losses")
            except chainage.ChainageError as error:
                failures += 1
                print(f"{name}: {type(error).__name__}: {error}")
    return 1 if failures else 0


if __name__ == "__main__":
    archive, folder, *address = sys.argv[1:]
    sys.exit(main(Path(archive).absolute(), Path(folder).absolute(), next(iter(address), None)))
