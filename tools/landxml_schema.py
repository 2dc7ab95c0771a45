"""Generates the table of what LandXML 1.2 allows in each element.

Usage: python tools/landxml_schema.py LandXML-1.2.xsd > converters/landxml/src/schema.tsv

A row is an element, its children in the schema's order, and then one cell for each attribute: its name, `!` if it is
required, `=`, and `#` for a number, the allowed words between bars, or nothing for any text.
"""

import sys
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

XS = "{http://www.w3.org/2001/XMLSchema}"
NUMBERS = {"xs:double", "xs:int", "xs:integer", "xs:positiveInteger", "xs:decimal", "xs:float"}


@dataclass
class Content:
    children: list[str] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)


class Schema:
    def __init__(self, root: Element) -> None:
        self.types = {each.get("name"): each for each in root if each.tag.endswith("Type")}

    def values(self, name: str | None, inline: Element | None) -> str:
        """What a simple type allows."""
        if name in NUMBERS:
            return "#"
        if name == "xs:boolean":
            return "true|false|1|0"
        definition = self.types.get(name, inline)
        restriction = None if definition is None else definition.find(XS + "restriction")
        if restriction is None:
            return ""
        words = [each.attrib["value"] for each in restriction.findall(XS + "enumeration")]
        return "|".join(words) or self.values(restriction.get("base"), None)

    def collect(self, node: Element, content: Content) -> None:
        """Adds the children and attributes that a definition and its base type have."""
        base = self.types.get(node.get("type") or node.get("base"))
        if base is not None:
            self.collect(base, content)
        for part in node:
            if part.tag == XS + "element":
                name = part.get("ref") or part.attrib["name"]
                if name not in content.children:
                    content.children.append(name)
            elif part.tag == XS + "attribute":
                mark = "!" if part.get("use") == "required" else ""
                allowed = self.values(part.get("type"), part.find(XS + "simpleType"))
                content.attributes[part.attrib["name"]] = f"{mark}={allowed}"
            else:
                self.collect(part, content)


def main() -> None:
    root = ElementTree.parse(sys.argv[1]).getroot()
    schema = Schema(root)
    contents: dict[str, Content] = {}
    for element in root.iter(XS + "element"):
        if "name" in element.attrib:
            schema.collect(element, contents.setdefault(element.attrib["name"], Content()))
    for name, content in sorted(contents.items()):
        cells = [attribute + rule for attribute, rule in content.attributes.items()]
        print("\t".join([name, " ".join(content.children), *cells]).rstrip())


if __name__ == "__main__":
    main()
