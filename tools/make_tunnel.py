"""Builds the sample tunnel on the sample railway.

Usage: chainage convert samples/railway.xml -o - --to ifc | python tools/make_tunnel.py > samples/tunnel.ifc

The tunnel is imaginary. It is modelled as design programs do: swept along the alignment and placed by distance.
"""

import hashlib
import math
import re
import sys

START, END = 1500.0, 1980.0
DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
# The height of the arch's centre above the rails, and the lining's inner and outer radii.
CENTRE, INNER, OUTER = 2.6, 4.1, 4.5


def reals(*numbers: float) -> str:
    return "(" + ",".join(f"{number + 0.0:.6f}".rstrip("0") for number in numbers) + ")"


def listed(items: list[str]) -> str:
    return "(" + ",".join(items) + ")"


def on_arch(radius: float, degrees: float) -> tuple[float, float]:
    return radius * math.cos(math.radians(degrees)), CENTRE + radius * math.sin(math.radians(degrees))


class Model:
    def __init__(self, railway: str) -> None:
        self.head, self.tail = railway.split("ENDSEC;\nEND-ISO")
        self.count, self.lines = self.head.count("\n#"), [self.head]
        self.firsts = {name: number for number, name in reversed(re.findall(r"(#\d+)=(\w+)\(", self.head))}
        self.origin = self.add("IFCAXIS2PLACEMENT3D", self.point(0, 0, 0), "$", "$")
        self.unplaced = self.add("IFCLOCALPLACEMENT", "$", self.origin)
        parent = self.find("IFCGEOMETRICREPRESENTATIONCONTEXT")
        self.body = self.add(
            "IFCGEOMETRICREPRESENTATIONSUBCONTEXT", "'Body','Model',*,*,*,*", parent, "$,.MODEL_VIEW.,$"
        )
        self.up = self.add("IFCDIRECTION", reals(0, 0, 1))

    def find(self, name: str) -> str:
        return str(self.firsts[name])

    def text(self) -> str:
        return "".join(self.lines) + "ENDSEC;\nEND-ISO" + self.tail

    def add(self, name: str, *parameters: str) -> str:
        self.count += 1
        self.lines.append(f"#{self.count}={name}({','.join(parameters)});\n")
        return f"#{self.count}"

    def root(self, kind: str, name: str | None, *parameters: str) -> str:
        digest = hashlib.sha256(f"tunnel {self.count}".encode()).digest()
        guid = DIGITS[digest[0] % 4] + "".join(DIGITS[byte % 64] for byte in digest[1:22])
        return self.add(kind, f"'{guid}'", "$", f"'{name}'" if name else "$", "$", *parameters)

    def point(self, *coordinates: float) -> str:
        return self.add("IFCCARTESIANPOINT", reals(*coordinates))

    def along(self, curve: str, distance: float, left: float = 0.0) -> str:
        place = self.add(
            "IFCPOINTBYDISTANCEEXPRESSION",
            f"IFCLENGTHMEASURE{reals(distance)}",
            reals(left)[1:-1],
            "$,$",
            self.find(curve),
        )
        return self.add("IFCAXIS2PLACEMENTLINEAR", place, self.up, "$")

    def placed(self, distance: float, left: float = 0.0) -> str:
        return self.add("IFCLINEARPLACEMENT", self.unplaced, self.along("IFCGRADIENTCURVE", distance, left), "$")

    def representation(self, kind: str, items: list[str]) -> str:
        return self.add("IFCSHAPEREPRESENTATION", self.body, "'Body'", f"'{kind}'", listed(items))

    def shape(self, kind: str, item: str) -> str:
        return self.add("IFCPRODUCTDEFINITIONSHAPE", "$,$", listed([self.representation(kind, [item])]))

    def swept(
        self, curve: str, start: float, end: float, points: list[tuple[float, float]], segments: str = "$"
    ) -> str:
        corners = self.add("IFCCARTESIANPOINTLIST2D", listed([reals(*each) for each in [*points, points[0]]]), "$")
        profile = self.add(
            "IFCARBITRARYCLOSEDPROFILEDEF", ".AREA.,$", self.add("IFCINDEXEDPOLYCURVE", corners, segments, "$")
        )
        positions = listed([self.along(curve, start), self.along(curve, end)])
        return self.shape(
            "AdvancedSweptSolid",
            self.add("IFCSECTIONEDSOLIDHORIZONTAL", self.find(curve), listed([profile] * 2), positions),
        )

    def rod(self, radius: float, *ends: tuple[float, float]) -> str:
        line = self.add("IFCPOLYLINE", listed([self.point(0, *end) for end in ends]))
        return self.add("IFCSWEPTDISKSOLID", line, reals(radius)[1:-1], "$,$,$")

    def shared(self, rods: list[str]) -> str:
        return self.add("IFCREPRESENTATIONMAP", self.origin, self.representation("AdvancedSweptSolid", rods))

    def use(self, shared: str) -> str:
        operator = self.add("IFCCARTESIANTRANSFORMATIONOPERATOR3D", "$,$", self.point(0, 0, 0), "$,$")
        return self.shape("MappedRepresentation", self.add("IFCMAPPEDITEM", shared, operator))

    def property_set(self, name: str, **values: str) -> str:
        members = [self.add("IFCPROPERTYSINGLEVALUE", f"'{key}'", "$", value, "$") for key, value in values.items()]
        return self.root("IFCPROPERTYSET", name, listed(members))

    def describe(self, product: str, name: str, **values: str) -> None:
        self.root("IFCRELDEFINESBYPROPERTIES", None, listed([product]), self.property_set(name, **values))


def linings(model: Model) -> list[str]:
    arch = [on_arch(OUTER, angle) for angle in (-45, 90, 225)] + [on_arch(INNER, angle) for angle in (225, 90, -45)]
    segments = "(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4)),IFCARCINDEX((4,5,6)),IFCLINEINDEX((6,1)))"
    blocks = []
    for number, start in enumerate(range(int(START), int(END), 60), 1):
        shape = model.swept("IFCGRADIENTCURVE", start, start + 60, arch, segments)
        blocks.append(model.root("IFCWALL", f"Lining {number}", "'Lining'", model.unplaced, shape, "$,.USERDEFINED."))
        model.describe(
            blocks[-1],
            "Lining",
            Thickness="IFCLENGTHMEASURE(0.4)",
            RockClass=f"IFCLABEL('{'IV' if number in (1, 8) else 'II'}')",
        )
    model.root("IFCRELASSOCIATESMATERIAL", None, listed(blocks), model.add("IFCMATERIAL", "'C30/37',$,'concrete'"))
    return blocks


def bolts(model: Model) -> list[str]:
    angles = (20, 55, 90, 125, 160)
    shapes = [model.shared([model.rod(0.0125, on_arch(OUTER, angle), on_arch(OUTER + 4, angle))]) for angle in angles]
    found = []
    for ring, distance in enumerate(range(int(START) + 3, int(START) + 60, 6), 1):
        placement = model.placed(distance)
        for number, shape in enumerate(shapes, 1):
            found.append(
                model.root("IFCMEMBER", f"Bolt {ring}.{number}", "'Rock bolt'", placement, model.use(shape), "$,$")
            )
    properties = model.property_set("Bolt", Length="IFCLENGTHMEASURE(4.)", Grouted="IFCBOOLEAN(.T.)")
    kind = model.root(
        "IFCMEMBERTYPE", "Rock bolt 25 mm", "$", listed([properties]), listed(shapes), "$,'Rock bolt',.USERDEFINED."
    )
    model.root("IFCRELDEFINESBYTYPE", None, listed(found), kind)
    return found


def track(model: Model) -> list[str]:
    found = []
    for side, centre in (("Left", 0.75), ("Right", -0.75)):
        half = [(0.075, -0.172), (0.009, -0.14), (0.009, -0.05), (0.036, -0.037), (0.036, 0.0)]
        section = [(centre + x, y) for x, y in half] + [(centre - x, y) for x, y in reversed(half)]
        shape = model.swept("IFCSEGMENTEDREFERENCECURVE", START - 100, END + 100, section)
        found.append(model.root("IFCRAIL", f"{side} rail", "$", model.unplaced, shape, "$,.RAIL."))
    mast = model.shared([model.rod(0.08, (0, -0.5), (0, 3.2)), model.rod(0.25, (0, 3.2), (0, 4.1))])
    for name, distance, left in (("S 12", START - 40, 3.0), ("S 13", 1760, 2.9), ("S 14", END + 40, -3.0)):
        found.append(model.root("IFCSIGNAL", name, "$", model.placed(distance, left), model.use(mast), "$,.VISUAL."))
        model.describe(found[-1], "Signalling", Aspects="IFCINTEGER(3)", Function="IFCLABEL('Block signal')")
    return found


def tunnel(railway: str) -> str:
    model = Model(railway)
    line = model.root("IFCRAILWAY", "Hill line", "$", model.unplaced, "$,$,.ELEMENT.,$")
    bore = model.root("IFCFACILITY", "Summit tunnel", "'Tunnel'", model.unplaced, "$,$,.ELEMENT.")
    model.root("IFCRELAGGREGATES", None, model.find("IFCPROJECT"), listed([line]))
    model.root("IFCRELAGGREGATES", None, line, listed([bore]))
    blocks, support = linings(model), bolts(model)
    model.root("IFCRELCONTAINEDINSPATIALSTRUCTURE", None, listed(blocks + support), bore)
    model.root("IFCRELCONTAINEDINSPATIALSTRUCTURE", None, listed(track(model)), line)
    system = model.add("IFCCLASSIFICATION", "$,$,$,'IFC 4.4 draft',$,$,$")
    for code, members in (
        ("IfcTunnel.RAILWAY", [bore]),
        ("IfcArchElement.LINING", blocks),
        ("IfcGroundReinforcementElement.BOLT", support),
    ):
        reference = model.add("IFCCLASSIFICATIONREFERENCE", "$", f"'{code}'", "$", system, "$,$")
        model.root("IFCRELASSOCIATESCLASSIFICATION", None, listed(members), reference)
    return model.text()


if __name__ == "__main__":
    sys.stdout.write(tunnel(sys.stdin.read()))
