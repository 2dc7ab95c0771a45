"""Downloads the files of tests/reference-files.tsv from their public repositories.

Usage: python3 tools/get_reference_files.py FOLDER [--mirror URL]
"""

import argparse
import csv
import re
import sys
import urllib.parse
import urllib.request
from pathlib import Path
from xml.sax.saxutils import quoteattr

LIST = Path(__file__).parents[1] / "tests/reference-files.tsv"
GITHUB = "https://raw.githubusercontent.com"
SECONDS_TO_WAIT = 120
# xmllint takes one schema, so each of these imports all the modules of a standard.
WRAPPERS = {"infragml-all.xsd": "schemas.opengis.net/infragml/part[0-5]/**/*.xsd", "citygml-all.xsd": "citygml/*.xsd"}


def download(folder: Path, mirror: str) -> int:
    """Gets the files that are not there yet, and returns the number that failed."""
    failures = 0
    with LIST.open(encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        target = folder / row["file"]
        if target.exists():
            continue
        address = f"{mirror}/{row['repository']}/{row['revision']}/{urllib.parse.quote(row['path'])}"
        try:
            with urllib.request.urlopen(address, timeout=SECONDS_TO_WAIT) as answer:
                content = answer.read()
        except OSError as error:
            print(f"{row['file']}: {address}: {error}", file=sys.stderr)
            failures += 1
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(content)
    return failures


def shared_steps(address: str, path: Path) -> int:
    """The number of folders that are the same in both, counted from the end."""
    return sum(ours == theirs for ours, theirs in zip(reversed(path.parts), reversed(address.split("/")), strict=False))


def write_catalog(folder: Path, schemas: dict[Path, str]) -> None:
    """Leads each address that a schema imports to the file whose path ends most like it."""
    addresses = {found for text in schemas.values() for found in re.findall(r'schemaLocation="(http[^" ]+)"', text)}
    entries = []
    for address in sorted(addresses):
        namesakes = [path for path in schemas if address.endswith(f"/{path.name}")]
        if namesakes:
            best = max(namesakes, key=lambda path: shared_steps(address, path))
            entries.append(f"<system systemId={quoteattr(address)} uri={quoteattr(str(best))}/>")
    lines = ['<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">', *entries, "</catalog>"]
    (folder / "catalog.xml").write_text("\n".join(lines))


def write_wrapper(folder: Path, name: str, schemas: dict[Path, str]) -> None:
    modules: dict[str, Path] = {}
    for path in sorted(folder.glob(WRAPPERS[name])):
        module = path.relative_to(folder)
        if namespace := re.search(r'targetNamespace="([^"]+)"', schemas[module]):
            modules.setdefault(namespace[1], module)
    imports = [f'<import namespace="{namespace}" schemaLocation="{path}"/>' for namespace, path in modules.items()]
    lines = ['<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:all">', *imports, "</schema>"]
    (folder / name).write_text("\n".join(lines))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--mirror", default=GITHUB, help="a server with the same paths as GitHub's raw files")
    arguments = parser.parse_args()
    failures = download(arguments.folder, arguments.mirror)

    folder = arguments.folder / "specs/xsd"
    if folder.is_dir():
        schemas = {path.relative_to(folder): path.read_text(errors="replace") for path in folder.rglob("*.xsd")}
        write_catalog(folder, schemas)
        for name in WRAPPERS:
            write_wrapper(folder, name, schemas)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
