"""The parts of a design. Lengths are in the document's unit, and distances run along the plan from its start."""

import math
from dataclasses import dataclass
from typing import Literal

PlanKind = Literal["line", "arc", "clothoid", "cubic", "bloss", "helmert", "cosine", "sine", "viennese"]
ProfileKind = Literal["gradient", "parabola", "circle", "clothoid"]
CantKind = Literal["constant", "linear", "bloss", "helmert", "cosine", "sine", "viennese"]


@dataclass(frozen=True)
class PlanSegment:
    """A radius is positive in a left turn, and infinite or zero where straight. An arc needs no `end_radius`.

    `direction` is in radians anticlockwise from east. Without `start` and `direction`, a segment follows on from
    the one before it. `parabola` is the ramp length and the gain of a curve that is defined along its tangent.
    `roll` is the height of the centre of gravity and the change of tilt in a Viennese bend.
    """

    kind: PlanKind
    length: float
    start_radius: float = math.inf
    end_radius: float | None = None
    start: tuple[float, float] | None = None
    direction: float | None = None
    parabola: tuple[float, float] | None = None
    roll: tuple[float, float] | None = None


@dataclass(frozen=True)
class IntersectionPoint:
    """A corner of the tangents, with its arc's radius and the lengths of the clothoids into and out of the arc."""

    x: float
    y: float
    radius: float = 0.0
    transitions: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True)
class ProfileSegment:
    """A gradient is a rise over a run. `start_share` is a clothoid's start curvature over the sum of both."""

    kind: ProfileKind
    start: float
    length: float
    height: float
    start_gradient: float
    end_gradient: float
    start_share: float | None = None


@dataclass(frozen=True)
class Pvi:
    """A point of vertical intersection, rounded by a circle of `radius` or by a parabola of `length`."""

    distance: float
    height: float
    radius: float = 0.0
    length: float = 0.0


@dataclass(frozen=True)
class CantSegment:
    """`left` and `right` are each rail's height above the profile, at the segment's start and at its end."""

    kind: CantKind
    start: float
    length: float
    left: tuple[float, float] = (0.0, 0.0)
    right: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True)
class StationEquation:
    """From `distance` on, the chainage counts from `ahead`, by `scale` for each unit of length."""

    distance: float
    ahead: float
    increasing: bool = True
    prefix: str | None = None
    scale: float = 1.0
