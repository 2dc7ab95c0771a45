"""One asset list and one alignment, in hundreds of random spellings. Each gives the clean numbers."""

import csv
import io
import math
import random

import pytest
from support import sample
from test_tables import merged, places

SPELLINGS = 150

# The encoding, and the words for name, station, offset, side, left, right and total.
LANGUAGES = [
    ("utf-8", "Name", "Chainage", "Offset", "Side", "left", "right", "Total"),
    ("cp1252", "Bezeichnung", "Stationierung", "Abstand", "Seite", "links", "rechts", "Summe"),
    ("cp1252", "Désignation", "Abscisse", "Déport", "Côté", "gauche", "droite", "Total"),
    ("utf-16", "Nome", "Progressiva", "Scostamento", "Lato", "sx", "dx", "Totale"),
    ("cp1252", "Nombre", "Estación", "Desplazamiento", "Lado", "izquierda", "derecha", "Suma"),
    ("utf-8-sig", "Naam", "Metrering", "Afstand", "Zijde", "links", "rechts", "Totaal"),
    ("cp1252", "Namn", "Längdmätning", "Sidomått", "Sida", "vänster", "höger", "Summa"),
    ("cp1252", "Nimi", "Paalu", "Sivumitta", "Puoli", "vasen", "oikea", "Yhteensä"),
    ("gbk", "名称", "里程", "偏距", "侧别", "左", "右", "合计"),
    ("shift_jis", "名称", "キロ程", "離れ", "左右", "左", "右", "合計"),
]

# The encoding, and the words for type, easting, northing, bearing, radius, length, hand, line, clothoid, arc and right.
PLAN_LANGUAGES = [
    ("utf-8", "Type", "Easting", "Northing", "Bearing", "Radius", "Length", "Hand", "Straight", "Spiral", "Curve", "R"),
    (
        "cp1252",
        "Typ",
        "Rechtswert",
        "Hochwert",
        "Richtung",
        "Radius",
        "Länge",
        "Seite",
        "Gerade",
        "Klothoide",
        "Kreis",
        "re",
    ),
    ("cp1252", "Élément", "Est", "Nord", "Gisement", "Rayon", "Longueur", "Sens", "Droite", "Clothoïde", "Cercle", "D"),
    ("gbk", "线型", "东坐标", "北坐标", "方位角", "半径", "长度", "转向", "直线", "缓和曲线", "圆曲线", "右"),
]

METRES = {"m": 1, "mm": 0.001, "km": 1000, "ft": 0.3048}
WIDE = str.maketrans("0123456789", "０１２３４５６７８９")


class Spelling:
    """One way to write a table."""

    def __init__(self, seed, languages):
        self.dice = random.Random(seed)
        self.encoding, *self.words = self.dice.choice(languages)
        self.mark = self.dice.choice(".,")
        self.thousands = self.dice.choice(["", "", " ", "'", "," if self.mark == "." else "."])
        self.minus = self.dice.choice(["-{}", "{}-", "({})"])
        self.is_wide = self.encoding in ("gbk", "shift_jis") and self.dice.random() < 0.5
        self.units = self.dice.choice(["{} ({})", "{} [{}]", "{}_{}", "row", "cell"])

    def number(self, value, unit=None):
        digits = f"{abs(value):,.{9 if unit == 'km' else 6}f}"
        digits = digits.translate({ord(","): "" if unit == "km" else self.thousands, ord("."): self.mark})
        digits = digits.translate(WIDE) if self.is_wide else digits
        if self.units == "cell" and unit:
            return f"{'-' * (value < 0)}{digits} {unit}"
        return self.minus.format(digits) if value < 0 else digits

    def length(self, metres, unit):
        return self.number(metres / METRES[unit], unit)

    def save(self, path, columns, rows):
        """Each column is a heading and a unit. They are written in a random order."""
        has_suffix = "{}" in self.units
        lines = [[self.units.format(name, unit) if unit and has_suffix else name for name, unit in columns]]
        if self.units == "row":
            lines.append([unit or "" for _, unit in columns])
        order = self.dice.sample(range(len(columns)), len(columns))
        text = io.StringIO()
        table = csv.writer(text, delimiter=self.dice.choice(",;\t|"), lineterminator=self.dice.choice(["\n", "\r\n"]))
        table.writerows([["Lot 3, 2026"], []] * self.dice.randrange(2))
        table.writerows([line[index] for index in order] for line in lines + rows)
        path.write_bytes(text.getvalue().encode(self.encoding))
        return path


@pytest.mark.parametrize("seed", range(SPELLINGS))
def test_an_asset_list(seed, tmp_path):
    spelling = Spelling(seed, LANGUAGES)
    name, station, offset, side, left, right, total = spelling.words
    assets = [("S1", 650.25, 3.2), ("S2", 12650, -2.5), ("S3", 1005.5, 12.125)]
    along, across = spelling.dice.choice(["m", "km", "ft", "+", "K+", "DK+"]), spelling.dice.choice(["m", "mm", "ft"])
    has_sides = spelling.dice.random() < 0.5

    rows = []
    for label, metres, beside in assets:
        if along.endswith("+"):
            place = f"{along[:-1]}{metres // 1000:.0f}+{metres % 1000:07.3f}".replace(".", spelling.mark)
        else:
            place = spelling.length(metres, along)
        sides = [left if beside > 0 else right] if has_sides else []
        rows.append([label, place, spelling.length(abs(beside) if has_sides else beside, across), *sides])
    rows += [[total, "", spelling.length(12.825, across), ""]] * spelling.dice.randrange(2)
    columns = [(name, None), (station, None if along.endswith("+") else along), (offset, across), (side, None)]
    table = spelling.save(tmp_path / "assets.csv", columns[: 3 + has_sides], rows)

    expected = [number for _, metres, beside in assets for number in (2600000 + metres, 1200000 + beside, 400)]
    assert places(merged(table, tmp_path)) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("seed", range(SPELLINGS))
def test_an_alignment(seed, tmp_path):
    """The plan of `pi-table.csv`, mirrored so that it turns right, whose end is known."""
    spelling = Spelling(seed, PLAN_LANGUAGES)
    kind, east, north, bearing, radius, length, hand, line, clothoid, arc, right = spelling.words
    unit, angle = spelling.dice.choice(["m", "ft", "km"]), spelling.dice.choice(["gon", "deg", "rad", "°"])
    due_east = {"gon": 100, "deg": 90, "rad": math.pi / 2}
    start = "90°00'00\"" if angle == "°" else spelling.number(due_east[angle], angle)
    turn = math.atan(3 / 4)
    # The series for the shift and the abscissa of a clothoid of 100 m into a radius of 800 m.
    tangent = (800 + 100**2 / 24 / 800 - 100**4 / 2688 / 800**3) * math.tan(turn / 2) + 50 - 100**3 / 240 / 800**2
    parts = [(line, 1000 - tangent), (clothoid, 100), (arc, 800 * turn - 100), (clothoid, 100), (line, 1000 - tangent)]

    rows = []
    for word, metres in parts:
        origin = ["", "", ""] if rows else [spelling.length(2600000, "m"), spelling.length(1200000, "m"), start]
        curve = [spelling.length(800, unit), right] if word == arc else ["", ""]
        rows.append([word, *origin, spelling.length(metres, unit), *curve])
    columns = [(kind, None), (east, "m"), (north, "m"), (bearing, angle), (length, unit), (radius, unit), (hand, None)]
    end = sample(spelling.save(tmp_path / "plan.csv", columns, rows), "--every", 5000)[-1]
    assert [end["x"], end["y"]] == pytest.approx([2601800, 1199400], abs=1e-3)
