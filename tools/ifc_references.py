"""Generates the table of what each attribute of IFC 4.3 may refer to, and how its lists nest.

Usage: python tools/ifc_references.py IFC4X3_ADD2.exp > converters/ifc/src/schema/references.tsv

A row is an entity, one of its own attributes, the depth of its lists, the least length of the outer list, and the
entities that it may refer to. Attributes that are neither lists nor references have no row.
"""

import re
import sys
from pathlib import Path

from ifc_schema import SECTION


def entities_of(name: str, types: dict[str, str], entities: set[str]) -> set[str]:
    """The entities that a type stands for, through any selects."""
    if name in entities:
        return {name}
    members = re.findall(r"Ifc\w+", types.get(name, ""))
    return {entity for member in members for entity in entities_of(member, types, entities)}


def main() -> None:
    text = re.sub(r"\(\*.*?\*\)", "", Path(sys.argv[1]).read_text(encoding="latin-1"), flags=re.DOTALL)
    types = dict(re.findall(r"\bTYPE\s+(\w+)\s*=\s*(.*?);", text, flags=re.DOTALL))
    bodies = dict(re.findall(r"\bENTITY\s+(\w+).*?;(.*?)END_ENTITY", text, flags=re.DOTALL))
    for entity, body in sorted(bodies.items()):
        for attribute, declared in re.findall(r"(\w+)\s*:\s*(.*?);", SECTION.split(body)[0], flags=re.DOTALL):
            least = re.findall(r"\[(\d+):", declared)
            targets = entities_of(declared.split()[-1], types, set(bodies))
            if least or targets:
                row = [entity, attribute, str(len(least)), least[0] if least else "0", " ".join(sorted(targets))]
                print("\t".join(row).rstrip())


if __name__ == "__main__":
    main()
