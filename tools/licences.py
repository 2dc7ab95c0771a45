"""Prints the licence of everything that is built into the wheel, or shipped in it.

Usage: python tools/licences.py [--tiff]
"""

import json
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LICENCE_FILES = ("licen", "copying", "unlicense", "notice")
# Debian's packages of the C libraries. Those of libtiff are its codecs, less JBIG.
SYSTEM = ["libsqlite3-0"]
TIFF = ["libtiff-dev", "libwebp-dev", "liblerc-dev", "libzstd-dev", "liblzma-dev", "libjpeg*-dev", "libdeflate-dev"]

Notice = tuple[str, str]


def cargo(*words: str) -> str:
    return subprocess.run(["cargo", *words, "--locked"], cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout


def crates() -> Iterator[Notice]:
    tree = cargo("tree", "--package=chainage-python", "--all-features", "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = subprocess.run(["rustc", "--print=host-tuple"], stdout=subprocess.PIPE, text=True, check=True).stdout.strip()
    metadata = cargo("metadata", "--format-version=1", "--all-features", f"--filter-platform={host}")
    for package in json.loads(metadata)["packages"]:
        if not package["source"] or (package["name"], f"v{package['version']}") not in linked:
            continue
        choices = (package["license"] or "").split(" OR ")
        if all("GPL" in choice for choice in choices):
            sys.exit(f"{package['name']} is only under {package['license']}")
        folder = Path(package["manifest_path"]).parent
        files = [path for path in sorted(folder.iterdir()) if path.name.lower().startswith(LICENCE_FILES)]
        texts = [path.read_text(errors="replace") for path in files if path.is_file()]
        authors = ", ".join(package["authors"]) or "its authors"
        title = f"{package['name']} {package['version']} ({package['license']})"
        yield title, "\n".join(texts) or f"By {authors}. The crate names its licence, and holds no copy of the text."
        for archive in folder.glob("PROJSRC/*.tar.gz"):
            yield proj(archive)


def proj(archive: Path) -> Notice:
    name = archive.name.removesuffix(".tar.gz")
    with tarfile.open(archive) as sources:
        copying = sources.extractfile(f"{name}/COPYING")
        assert copying, f"{archive} holds no licence"
        epsg = "\nPROJ's database holds the EPSG dataset, which is owned by IOGP: https://epsg.org/terms-of-use.html\n"
        return name, copying.read().decode() + epsg


def system(packages: list[str]) -> Iterator[Notice]:
    for package in packages:
        found = sorted(Path("/usr/share/doc").glob(f"{package}/copyright"))
        if found:
            yield package, found[0].read_text(errors="replace")
        else:
            print(f"No licence of {package} is found. Add it before you pass the wheel on.", file=sys.stderr)


def main() -> None:
    viewer = ("three.js", (ROOT / "converters/html/three/LICENSE").read_text())
    titles: dict[str, list[str]] = {}
    for title, text in [viewer, *crates(), *system(SYSTEM + TIFF if "--tiff" in sys.argv else SYSTEM)]:
        titles.setdefault(text, []).append(title)
    for text, names in titles.items():
        print("=" * 100, *names, "=" * 100, text, sep="\n")


if __name__ == "__main__":
    main()
