"""Checks that every library crate still has the public interface of the release.

cargo-semver-checks finds what was removed, renamed or restricted. It does not compare types, so this script also
compares the signature of each function and the type of each field. Both work on rustdoc's JSON, which is built with
proj-sys's feature `nobuild`, so PROJ is not compiled.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

RELEASE = "afd8cc9"
SEMVER_CHECKS = "cargo-semver-checks@0.51.0"
ROOT = Path(__file__).resolve().parents[1]


def install_semver_checks() -> None:
    if subprocess.run(["cargo", "semver-checks", "--version"], capture_output=True).returncode == 0:
        return
    # Full optimisation would take longer than all the checks that it speeds up.
    environment = {**os.environ, "CARGO_PROFILE_RELEASE_OPT_LEVEL": "1", "CARGO_PROFILE_RELEASE_LTO": "off"}
    subprocess.run(["cargo", "install", "--locked", SEMVER_CHECKS], env=environment, check=True)


def unpack_release(folder: Path) -> None:
    if (folder / "Cargo.toml").exists():
        return
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)


def document(source: Path, target: Path) -> Path:
    """Builds the JSON of every library in `source`, and returns its folder."""
    flags = (
        "-Z unstable-options --output-format json --document-private-items --document-hidden-items --cap-lints allow"
    )
    environment = {**os.environ, "RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": flags, "CARGO_TARGET_DIR": str(target)}
    command = ["cargo", "doc", "--quiet", "--locked", "--no-deps", "--lib", "--workspace"]
    # The release's feature `gdal` has no public item of its own, and would need GDAL's headers.
    command += ["--exclude", "chainage-python", "--features", "geotiff,proj-sys/nobuild"]
    subprocess.run(command, cwd=source, env=environment, check=True)
    return target / "doc"


def spelled(node: Any) -> Any:
    """A type without what differs between two builds of it: the ids of items, and the paths that lead to them."""
    if isinstance(node, list):
        return [spelled(member) for member in node]
    if not isinstance(node, dict):
        return node
    plain = {key: spelled(member) for key, member in node.items() if key != "id"}
    if isinstance(plain.get("path"), str):
        plain["path"] = plain["path"].rpartition("::")[2]
    return plain


def members(item: dict[str, Any], index: dict[str, Any]) -> list[int]:
    """The ids of a module's items, or of a type's fields, variants and own methods."""
    [(kind, inner)] = item["inner"].items()
    if kind not in ("module", "struct", "enum", "variant", "trait"):
        return []
    found: list[int] = inner.get("variants", []) + inner.get("items", [])
    if isinstance(inner.get("kind"), dict):
        [fields] = inner["kind"].values()
        found += fields["fields"] if isinstance(fields, dict) else fields
    for number in inner.get("impls", []):
        block = index[str(number)]["inner"]["impl"]
        if block["trait"] is None:
            found += block["items"]
    return found


def signature(item: dict[str, Any]) -> Any:
    [(kind, inner)] = item["inner"].items()
    if kind == "function":
        return spelled([[argument for _, argument in inner["sig"]["inputs"]], inner["sig"]["output"]])
    if kind in ("constant", "assoc_const", "type_alias"):
        return spelled(inner["type"])
    return spelled(inner) if kind == "struct_field" else None


def add_signatures(item: dict[str, Any], path: str, index: dict[str, Any], found: dict[str, Any]) -> None:
    """Adds `item`, which users know as `path`, and all that is public in it."""
    found[path] = signature(item)
    for number in members(item, index):
        member = index.get(str(number))
        if member is None or member["visibility"] not in ("public", "default"):
            continue
        use = member["inner"].get("use")
        if use is None:
            add_signatures(member, f"{path}::{member['name']}", index, found)
        elif str(use["id"]) in index:
            exported = path if use["is_glob"] else f"{path}::{use['name']}"
            add_signatures(index[str(use["id"])], exported, index, found)


def signatures(path: Path) -> dict[str, Any]:
    """The types in a crate's public interface, by the path under which users name each item."""
    crate = json.loads(path.read_text())
    found: dict[str, Any] = {}
    add_signatures(crate["index"][str(crate["root"])], path.stem, crate["index"], found)
    return found


def main() -> int:
    work = Path(sys.argv[1]).resolve()
    install_semver_checks()
    unpack_release(work / RELEASE)
    released = document(work / RELEASE, work / "released")
    current = document(ROOT, work / "current")

    broken = []
    for baseline in sorted(released.glob("*.json")):
        command = ["cargo", "semver-checks", "--release-type", "minor"]
        command += ["--baseline-rustdoc", str(baseline), "--current-rustdoc", str(current / baseline.name)]
        if subprocess.run(command).returncode != 0:
            broken.append(baseline.stem)
            continue
        now = signatures(current / baseline.name)
        broken += [name for name, before in signatures(baseline).items() if now.get(name, "gone") != before]
    for name in broken:
        print(f"The interface of {RELEASE} is broken: {name}", file=sys.stderr)
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
