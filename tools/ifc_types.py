"""Generates the table of the declared types of IFC 4.3, which ifcOWL names its nodes by.

Usage: python tools/ifc_types.py IFC4X3_ADD2.exp > converters/ifc/src/schema/types.tsv

A row is an entity and one of its own attributes, or a defined type and no attribute, and then the declared type: LIST
or SET for each aggregation, and the type of the members. Enumerations and selects have no row of their own.
"""

import re
import sys
from pathlib import Path

from ifc_schema import SECTION


def declared(text: str) -> str:
    aggregations = [
        "SET" if word in ("SET", "BAG") else "LIST" for word in re.findall(r"\b(LIST|ARRAY|SET|BAG)\b", text)
    ]
    member = re.findall(r"[A-Za-z]\w*", text.replace("FIXED", ""))[-1]
    return " ".join([*aggregations, member])


def main() -> None:
    text = re.sub(r"\(\*.*?\*\)", "", Path(sys.argv[1]).read_text(encoding="latin-1"), flags=re.DOTALL)
    for name, body in sorted(re.findall(r"\bTYPE\s+(\w+)\s*=\s*(.*?);", text, flags=re.DOTALL)):
        if not body.startswith(("ENUMERATION", "SELECT")):
            print(name, "", declared(body), sep="\t")
    for entity, body in sorted(re.findall(r"\bENTITY\s+(\w+).*?;(.*?)END_ENTITY", text, flags=re.DOTALL)):
        for attribute, stated in re.findall(r"(\w+)\s*:\s*(.*?);", SECTION.split(body)[0], flags=re.DOTALL):
            print(entity, attribute, declared(stated), sep="\t")


if __name__ == "__main__":
    main()
