//! A function whose second derivative is linear in pieces, and its least-squares fit with free
//! joints.
//!
//! A profile is such a function of distance. So is the integral of a plan's direction, whose second
//! derivative is the curvature, and whose residuals are the points' offsets.

use super::cholesky::System;
/// No piece is shorter than this many metres.
pub(super) const SHORTEST: f64 = 0.5;
/// No piece bends more than a radius of this many metres.
const SHARPEST: f64 = 5.0;
/// What a bend's square adds to the misfit. It is next to nothing, but keeps a piece with no points
/// from coiling up.
const STIFFNESS: f64 = 1000.0;

/// These keep the equations regular where no observation decides an unknown: a share of its own
/// diagonal, and a very weak spring.
const RIDGE: f64 = 1e-13;
const WEAK_SPRING: f64 = 1e-6;

/// An unknown whose diagonal is multiplied by this is as good as fixed.
const HOLD: f64 = 1e8;

/// In one step a joint takes at most this share of a piece.
const MAX_JOINT_MOVE: f64 = 0.7;

/// The damping is divided by the first after a step that gains, and multiplied by the second after
/// one that does not.
const EASING: f64 = 3.0;
const STIFFENING: f64 = 30.0;

/// Adjusting stops at a gain below the sum of this, and of this share of the misfit.
const SMALL_GAIN: f64 = 0.02;
const SMALL_SHARE: f64 = 1e-4;

/// The function's value and slope at one place.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct State {
    pub(super) value: f64,
    pub(super) slope: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Line,
    Arc,
    Clothoid,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub(super) kind: Kind,
    pub(super) from: f64,
    pub(super) to: f64,
    /// The second derivative at each end. A clothoid shares each with its neighbour.
    pub(super) bend: [f64; 2],
}

impl Piece {
    pub(super) fn new(kind: Kind, from: f64, to: f64) -> Self {
        Self {
            kind,
            from,
            to,
            bend: [0.0; 2],
        }
    }

    pub(super) fn length(&self) -> f64 {
        self.to - self.from
    }

    /// What a bend of 1 at the start, and one at the end, add to the function at `at`.
    fn effects(&self, at: f64) -> [f64; 2] {
        let length = self.length();
        let within = (at - self.from).clamp(0.0, self.length());
        let cubic = within.powi(3) / (6.0 * length);
        let beyond = (at - self.to).max(0.0) * length / 2.0;
        [within * within / 2.0 - cubic + beyond, cubic + beyond]
    }

    /// The value and slope `along` the piece, from those at its start.
    pub(super) fn carry(&self, State { value, slope }: State, along: f64) -> State {
        let bend = self.bend[0];
        let change = self.bend_rate();
        State {
            value: value + along * (slope + along * (bend / 2.0 + along * change / 6.0)),
            slope: slope + along * (bend + along * change / 2.0),
        }
    }

    /// The third derivative.
    fn bend_rate(&self) -> f64 {
        (self.bend[1] - self.bend[0]) / self.length()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Observation {
    pub(super) at: f64,
    pub(super) value: f64,
    /// One over its standard deviation.
    pub(super) weight: f64,
}

/// Pieces that run on from one another with no step and no kink.
#[derive(Debug, Clone)]
pub(super) struct Spline {
    pub(super) pieces: Vec<Piece>,
    pub(super) origin: State,
}

/// What a fit may not change at the start.
#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    pub(super) origin: bool,
    pub(super) bend: Option<f64>,
}

/// For each end of each piece, the unknown that its bend is. The first two unknowns are the origin.
struct Unknowns {
    slots: Vec<[Option<usize>; 2]>,
    count: usize,
}

impl Spline {
    /// The function at each of the places, which are nearly in order.
    pub(super) fn values(&self, places: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        let mut index = 0;
        let mut state = self.origin;
        places.map(move |at| {
            while index + 1 < self.pieces.len() && at > self.pieces[index].to {
                state = self.pieces[index].carry(state, self.pieces[index].length());
                index += 1;
            }
            self.pieces[index]
                .carry(state, at - self.pieces[index].from)
                .value
        })
    }

    /// Numbers the unknowns, and makes the bends that are one unknown equal.
    fn tie(&mut self, anchor: Anchor) -> Unknowns {
        let mut slots = Vec::<[Option<usize>; 2]>::new();
        let mut count = 2;
        for index in 0..self.pieces.len() {
            let kind = self.pieces[index].kind;
            let before = index.checked_sub(1).map(|before| self.pieces[before]);
            let after = self.pieces.get(index + 1).copied();
            let mut fresh = |bend: f64| {
                count += 1;
                (Some(count - 1), bend)
            };
            let own = self.pieces[index].bend;
            let start = match (kind, before, anchor.bend) {
                (Kind::Line, ..) => (None, 0.0),
                (_, Some(before), _) if kind == Kind::Clothoid || before.kind == Kind::Clothoid => {
                    (slots[index - 1][1], before.bend[1])
                }
                (_, None, Some(bend)) => (None, bend),
                _ => fresh(own[0]),
            };
            let end = match (kind, after) {
                (Kind::Clothoid, Some(after)) if after.kind == Kind::Line => (None, 0.0),
                (Kind::Clothoid, _) => fresh(
                    after
                        .filter(|after| after.kind == Kind::Arc)
                        .map_or(own[1], |after| after.bend[0]),
                ),
                _ => start,
            };
            self.pieces[index].bend = [start.1, end.1];
            slots.push([start.0, end.0]);
        }
        Unknowns { slots, count }
    }

    /// How many numbers it takes to give the spline.
    pub(super) fn freedom(&mut self) -> usize {
        self.tie(Anchor::default()).count + self.pieces.len() - 1
    }

    /// Each end of a piece whose bend is an unknown, with that unknown.
    fn bends(&self, unknowns: &Unknowns) -> impl Iterator<Item = (usize, f64)> {
        let ends = self
            .pieces
            .iter()
            .zip(&unknowns.slots)
            .flat_map(|(piece, slots)| slots.iter().zip(piece.bend));
        ends.filter_map(|(slot, bend)| Some(((*slot)?, bend)))
    }

    fn misfit(&self, data: &[Observation]) -> f64 {
        self.values(data.iter().map(|each| each.at))
            .zip(data)
            .map(|(value, each)| ((each.value - value) * each.weight).powi(2))
            .chain(
                self.pieces
                    .iter()
                    .flat_map(|piece| piece.bend)
                    .map(|bend| STIFFNESS * bend * bend),
            )
            .sum()
    }

    /// One step of Gauss and Newton. The joints move only with a `damping`, as Levenberg and
    /// Marquardt have it.
    ///
    /// The joints' shifts are the last unknowns.
    fn step(
        &mut self,
        unknowns: &Unknowns,
        data: &[Observation],
        anchor: Anchor,
        damping: Option<f64>,
    ) -> Option<()> {
        let joints = if damping.is_some() {
            self.pieces.len() - 1
        } else {
            0
        };
        let size = unknowns.count + joints;
        let mut system = System::new(size);
        let mut row = vec![0.0; size];
        for (each, value) in data
            .iter()
            .zip(self.values(data.iter().map(|each| each.at)))
        {
            self.derivatives(each.at, unknowns, anchor, &mut row);
            system.observe(&row, each.value - value, each.weight);
        }
        for (slot, bend) in self.bends(unknowns) {
            *system.diagonal(slot) += STIFFNESS;
            system.right[slot] -= STIFFNESS * bend;
        }
        for index in 0..size {
            let spring = match (index.checked_sub(unknowns.count), damping) {
                // A joint is held by a spring as long as its shorter piece.
                (Some(joint), Some(damping)) => {
                    let reach = self.pieces[joint]
                        .length()
                        .min(self.pieces[joint + 1].length());
                    damping / (reach * reach)
                }
                _ => WEAK_SPRING,
            };
            let diagonal = system.diagonal(index);
            *diagonal += RIDGE * *diagonal + spring;
        }

        let changes = self.solve_within_limit(unknowns, system)?;
        self.change_by(unknowns, &changes);
        Some(())
    }

    /// Fills `row` with what a unit of each unknown adds to the function at `at`.
    fn derivatives(&self, at: f64, unknowns: &Unknowns, anchor: Anchor, row: &mut [f64]) {
        row.fill(0.0);
        if !anchor.origin {
            row[0] = 1.0;
            row[1] = at - self.pieces[0].from;
        }
        let (bends, joints) = row.split_at_mut(unknowns.count);
        for (index, piece) in self
            .pieces
            .iter()
            .take_while(|piece| piece.from < at)
            .enumerate()
        {
            let effects = piece.effects(at);
            for (slot, effect) in unknowns.slots[index].iter().zip(effects) {
                if let Some(slot) = slot {
                    bends[*slot] += effect;
                }
            }
            if joints.is_empty() {
                continue;
            }
            // A joint that moves takes its jump in bend along, and stretches the pieces on both
            // sides.
            if index > 0 {
                let jump = self.pieces[index - 1].bend[1] - piece.bend[0];
                joints[index - 1] += jump * (at - piece.from) - piece.bend_rate() * effects[0];
            }
            if let Some(joint) = joints.get_mut(index) {
                *joint -= piece.bend_rate() * effects[1];
            }
        }
    }

    fn change_by(&mut self, unknowns: &Unknowns, changes: &[f64]) {
        self.origin.value += changes[0];
        self.origin.slope += changes[1];
        for (piece, slots) in self.pieces.iter_mut().zip(&unknowns.slots) {
            for (bend, slot) in piece.bend.iter_mut().zip(slots) {
                *bend += slot.map_or(0.0, |slot| changes[slot]);
            }
        }
        let room = |piece: &Piece| {
            (MAX_JOINT_MOVE * piece.length())
                .min(piece.length() - SHORTEST)
                .max(0.0)
        };
        for (joint, shift) in changes[unknowns.count..].iter().enumerate() {
            let shift = shift.clamp(-room(&self.pieces[joint]), room(&self.pieces[joint + 1]));
            self.pieces[joint].to += shift;
            self.pieces[joint + 1].from = self.pieces[joint].to;
        }
    }

    /// Solves a step's equations. A bend that would be too sharp is held at the limit, so that the
    /// rest still fits.
    fn solve_within_limit(&self, unknowns: &Unknowns, mut system: System) -> Option<Vec<f64>> {
        for _ in 0..=self.pieces.len() {
            let changes = system.clone().solve()?;
            let size_after = |(slot, bend): &(usize, f64)| (bend + changes[*slot]).abs();
            let sharpest = self
                .bends(unknowns)
                .max_by(|a, b| size_after(a).total_cmp(&size_after(b)));
            let Some((slot, bend)) = sharpest.filter(|bend| size_after(bend) >= 1.0 / SHARPEST)
            else {
                return Some(changes);
            };
            // A little inside the limit, so that the result passes it.
            let held = (0.99 / SHARPEST).copysign(bend + changes[slot]);
            *system.diagonal(slot) *= HOLD;
            system.right[slot] = *system.diagonal(slot) * (held - bend);
        }
        None
    }

    /// Fits the spline in at most `rounds` moves of its joints, and returns the sum of its squared,
    /// weighted residuals.
    pub(super) fn adjust(&mut self, data: &[Observation], anchor: Anchor, rounds: usize) -> f64 {
        let unknowns = self.tie(anchor);
        let rounds = if self.pieces.len() > 1 { rounds } else { 0 };
        let mut best = self.judge(data);
        let mut damping = 1.0;
        for round in 0..=rounds {
            // The first round leaves the joints alone. Each ends with the bends that are best for
            // its joints.
            let mut trial = self.clone();
            let has_moved =
                round == 0 || trial.step(&unknowns, data, anchor, Some(damping)).is_some();
            let is_solved = has_moved && trial.step(&unknowns, data, anchor, None).is_some();
            let misfit = if is_solved {
                trial.judge(data)
            } else {
                f64::INFINITY
            };

            let gain = best - misfit;
            if gain > 0.0 {
                *self = trial;
                best = misfit;
                damping /= EASING;
            } else if round > 0 {
                damping = (damping * STIFFENING).max(best / 10.0);
            }
            if round > 0 && gain.abs() < SMALL_GAIN + SMALL_SHARE * best {
                break;
            }
        }
        best
    }

    /// The misfit, or infinity for a spline that no track can follow.
    fn judge(&self, data: &[Observation]) -> f64 {
        let misfit = self.misfit(data);
        let mut bends = self.pieces.iter().flat_map(|piece| piece.bend);
        if misfit.is_finite() && bends.all(|bend| bend.abs() < 1.0 / SHARPEST) {
            misfit
        } else {
            f64::INFINITY
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_joint_finds_where_a_parabola_begins() {
        let data: Vec<_> = (0..=40)
            .map(|step| f64::from(step) * 5.0)
            .map(|at| Observation {
                at,
                value: 7.0 + (at - 83.0).max(0.0).powi(2) / 4000.0,
                weight: 1e3,
            })
            .collect();
        let mut spline = Spline {
            pieces: vec![
                Piece::new(Kind::Line, 0.0, 120.0),
                Piece::new(Kind::Arc, 120.0, 200.0),
            ],
            origin: State::default(),
        };
        spline.adjust(&data, Anchor::default(), 30);
        assert!(
            (spline.pieces[0].to - 83.0).abs() < 0.01
                && (1.0 / spline.pieces[1].bend[0] - 2000.0).abs() < 0.5,
            "{spline:?}"
        );
    }
}
