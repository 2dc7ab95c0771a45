"""Designs the sample railway and writes it to samples/railway.xml.

Usage: python tools/make_samples.py > samples/railway.xml

The line is imaginary. Its coordinates are integrated here by Simpson's rule, apart from chainage's own geometry,
so the end points in the file are an independent check of it.
"""

import cmath
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass

LAWS: dict[str, Callable[[float], float]] = {
    "clothoid": lambda x: x,
    "bloss": lambda x: 3 * x**2 - 2 * x**3,
    "biquadratic": lambda x: 2 * x**2 if x <= 0.5 else 1 - 2 * (1 - x) ** 2,
    "cosine": lambda x: (1 - math.cos(math.pi * x)) / 2,
    "sinusoid": lambda x: x - math.sin(math.tau * x) / math.tau,
}


@dataclass
class Bend:
    """A straight, and then a curve with a transition at each end. A positive radius turns left."""

    straight: float
    transition: str
    ramp: float
    radius: float
    arc: float
    cant: int


START = complex(2_642_150.0, 1_243_820.0)
DIRECTION = math.radians(32)
START_STATION = 12_400.0
BENDS = [
    Bend(320, "clothoid", 120, 900, 310, 120),
    Bend(260, "bloss", 110, -1100, 420, 100),
    Bend(540, "cosine", 130, -1400, 280, 80),
    Bend(180, "biquadratic", 140, 800, 240, 135),
    Bend(210, "sinusoid", 150, -1000, 190, 110),
]
LAST_STRAIGHT = 350.0
# Distance, height, and the vertical curve there.
SUMMITS = [
    (0, 412.30, ""),
    (700, 417.90, 'ParaCurve length="120"'),
    (1750, 433.65, 'ParaCurve length="240"'),
    (2900, 429.05, 'CircCurve length="119.9849" radius="12000"'),
    (3900, 415.05, 'UnsymParaCurve lengthIn="90" lengthOut="130"'),
    (4600, 412.95, ""),
]
# Where a realignment made the line 25 m shorter.
EQUATION_DISTANCE, SKIPPED = 2050.0, 25.0


def point(name: str, place: complex) -> str:
    return f"<{name}>{place.imag:.6f} {place.real:.6f}</{name}>"


def simpson(values: list[complex], step: float) -> complex:
    return (values[0] + values[-1] + 4 * sum(values[1:-1:2]) + 2 * sum(values[2:-1:2])) * step / 3


def spiral_end(heading: float, law: str, length: float, first: float, last: float) -> complex:
    steps = 2000
    step = length / steps
    headings = [heading]
    for index in range(steps):
        curvatures = [complex(first + (last - first) * LAWS[law]((index + half / 2) / steps)) for half in range(3)]
        headings.append(headings[-1] + simpson(curvatures, step / 2).real)
    return simpson([cmath.exp(1j * each) for each in headings], step)


class Plan:
    """The elements so far, and where they end."""

    def __init__(self) -> None:
        self.place, self.heading, self.distance = START, DIRECTION, 0.0
        self.elements: list[str] = []

    def add(self, head: str, middle: str, chord: complex, length: float, turn: float) -> None:
        points = point("Start", self.place) + middle + point("End", self.place + chord)
        self.elements.append(f'<{head} length="{length:g}">{points}</{head.split()[0]}>')
        self.place, self.heading, self.distance = self.place + chord, self.heading + turn, self.distance + length

    def line(self, length: float) -> None:
        self.add("Line", "", cmath.rect(length, self.heading), length, 0)

    def arc(self, bend: Bend) -> None:
        spoke, turn = cmath.rect(bend.radius, self.heading + math.pi / 2), bend.arc / bend.radius
        head = f'Curve rot="{side(bend)}" radius="{abs(bend.radius):g}"'
        self.add(head, point("Center", self.place + spoke), spoke - spoke * cmath.exp(1j * turn), bend.arc, turn)

    def spiral(self, bend: Bend, entering: bool) -> None:
        order = 1 if entering else -1
        chord = spiral_end(self.heading, bend.transition, bend.ramp, *[0, 1 / bend.radius][::order])
        turn = bend.ramp / bend.radius / 2
        local = chord * cmath.exp(-1j * self.heading)
        corner = self.place + cmath.rect(local.real - local.imag / math.tan(turn), self.heading)
        first, last = ["INF", f"{abs(bend.radius):g}"][::order]
        head = f'Spiral spiType="{bend.transition}" rot="{side(bend)}" radiusStart="{first}" radiusEnd="{last}"'
        self.add(head, point("PI", corner), chord, bend.ramp, turn)


def side(bend: Bend) -> str:
    return "ccw" if bend.radius > 0 else "cw"


def cant_station(distance: float, cant: int, bend: Bend, ramp_follows: bool) -> str:
    ramp = f' transitionType="{bend.transition}"' if ramp_follows else ""
    station = START_STATION + distance
    return f'<CantStation station="{station:g}" appliedCant="{cant}" curvature="{side(bend)}"{ramp}/>'


def railway() -> str:
    plan, cant = Plan(), [cant_station(0, 0, BENDS[0], ramp_follows=False)]
    for bend in BENDS:
        plan.line(bend.straight)
        cant.append(cant_station(plan.distance, 0, bend, ramp_follows=True))
        plan.spiral(bend, entering=True)
        cant.append(cant_station(plan.distance, bend.cant, bend, ramp_follows=False))
        plan.arc(bend)
        cant.append(cant_station(plan.distance, bend.cant, bend, ramp_follows=True))
        plan.spiral(bend, entering=False)
        cant.append(cant_station(plan.distance, 0, bend, ramp_follows=False))
    plan.line(LAST_STRAIGHT)
    cant.append(cant_station(plan.distance, 0, BENDS[-1], ramp_follows=False))
    cant.append(f'<SpeedStation station="{START_STATION:g}" speed="120"/>')
    profile = [
        f"<{curve or 'PVI'}>{START_STATION + distance:g} {height}</{(curve or 'PVI').split()[0]}>"
        for distance, height, curve in SUMMITS
    ]
    back = START_STATION + EQUATION_DISTANCE
    indent = "\n        "
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-01-01" time="12:00:00">
  <Units>
    <Metric linearUnit="meter" areaUnit="squareMeter" volumeUnit="cubicMeter" temperatureUnit="celsius" \
pressureUnit="HPA"/>
  </Units>
  <CoordinateSystem name="CH1903+ / LV95" epsgCode="2056" verticalCoordinateSystemName="EPSG:5728"/>
  <Project name="Hill line" desc="An imaginary single-track railway"/>
  <Alignments>
    <Alignment name="Track 1" oID="track-1" length="{plan.distance:g}" staStart="{START_STATION:g}">
      <CoordGeom>{indent}{indent.join(plan.elements)}
      </CoordGeom>
      <StaEquation staInternal="{back:g}" staBack="{back:g}" staAhead="{back + SKIPPED:g}"/>
      <Profile>
       <ProfAlign name="Top of low rail">{indent}{indent.join(profile)}
       </ProfAlign>
      </Profile>
      <Cant name="Cant" gauge="1.435" rotationPoint="insideRail">{indent}{indent.join(cant)}
      </Cant>
    </Alignment>
  </Alignments>
</LandXML>
"""


if __name__ == "__main__":
    sys.stdout.write(railway())
