//! A function whose second derivative is linear in pieces, and its least-squares fit with free joints.
//!
//! A profile is such a function of distance. So is the integral of a plan's direction, whose second derivative is
//! the curvature, and whose residuals are the points' offsets.

/// No piece is shorter than this many metres.
pub(super) const SHORTEST: f64 = 0.5;
/// No piece bends more than a radius of this many metres.
const SHARPEST: f64 = 5.0;
/// What a bend's square adds to the misfit. It is next to nothing, but keeps a piece with no points from coiling up.
const STIFFNESS: f64 = 1000.0;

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
        let (length, within) = (self.length(), (at - self.from).clamp(0.0, self.length()));
        let (cubic, beyond) = (
            within.powi(3) / (6.0 * length),
            (at - self.to).max(0.0) * length / 2.0,
        );
        [within * within / 2.0 - cubic + beyond, cubic + beyond]
    }

    /// The value and slope `along` the piece, from those at its start.
    pub(super) fn carry(&self, [value, slope]: [f64; 2], along: f64) -> [f64; 2] {
        let (bend, change) = (self.bend[0], (self.bend[1] - self.bend[0]) / self.length());
        [
            value + along * (slope + along * (bend / 2.0 + along * change / 6.0)),
            slope + along * (bend + along * change / 2.0),
        ]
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
    /// The value and the slope at the start.
    pub(super) origin: [f64; 2],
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
        let (mut index, mut state) = (0, self.origin);
        places.map(move |at| {
            while index + 1 < self.pieces.len() && at > self.pieces[index].to {
                state = self.pieces[index].carry(state, self.pieces[index].length());
                index += 1;
            }
            self.pieces[index].carry(state, at - self.pieces[index].from)[0]
        })
    }

    /// Numbers the unknowns, and makes the bends that are one unknown equal.
    fn tie(&mut self, anchor: Anchor) -> Unknowns {
        let (mut slots, mut count) = (Vec::<[Option<usize>; 2]>::new(), 2);
        for index in 0..self.pieces.len() {
            let (kind, before, after) = (
                self.pieces[index].kind,
                index.checked_sub(1).map(|before| self.pieces[before]),
                self.pieces.get(index + 1).copied(),
            );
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

    /// One step of Gauss and Newton. The joints move only with a `damping`.
    fn step(
        &mut self,
        unknowns: &Unknowns,
        data: &[Observation],
        anchor: Anchor,
        damping: Option<f64>,
    ) -> Option<()> {
        let (pieces, first_joint) = (&self.pieces, unknowns.count);
        let size = first_joint + damping.map_or(0, |_| pieces.len() - 1);
        let (mut normal, mut right, mut row) =
            (vec![0.0; size * size], vec![0.0; size], vec![0.0; size]);
        for (each, value) in data
            .iter()
            .zip(self.values(data.iter().map(|each| each.at)))
        {
            row.fill(0.0);
            if !anchor.origin {
                (row[0], row[1]) = (1.0, each.at - pieces[0].from);
            }
            for (index, (piece, slots)) in pieces
                .iter()
                .zip(&unknowns.slots)
                .enumerate()
                .take_while(|(_, (piece, _))| piece.from < each.at)
            {
                let effects = piece.effects(each.at);
                slots
                    .iter()
                    .zip(effects)
                    .for_each(|(slot, effect)| slot.iter().for_each(|slot| row[*slot] += effect));
                let change = (piece.bend[1] - piece.bend[0]) / piece.length();
                if damping.is_some() && index > 0 {
                    row[first_joint + index - 1] += (pieces[index - 1].bend[1] - piece.bend[0])
                        * (each.at - piece.from)
                        - change * effects[0];
                }
                if damping.is_some() && index + 1 < pieces.len() {
                    row[first_joint + index] -= change * effects[1];
                }
            }
            for (index, factor) in row
                .iter()
                .map(|entry| entry * each.weight * each.weight)
                .enumerate()
                .filter(|(_, factor)| *factor != 0.0)
            {
                right[index] += factor * (each.value - value);
                normal[index * size..=index * size + index]
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(sum, entry)| *sum += factor * entry);
            }
        }
        for (slot, bend) in self.bends(unknowns) {
            normal[slot * (size + 1)] += STIFFNESS;
            right[slot] -= STIFFNESS * bend;
        }
        for index in 0..size {
            // A joint is held by a spring as long as its shorter piece, and a bend by a very weak one.
            let reach = index
                .checked_sub(first_joint)
                .map(|joint| pieces[joint].length().min(pieces[joint + 1].length()));
            normal[index * size + index] += 1e-13 * normal[index * size + index]
                + reach
                    .zip(damping)
                    .map_or(1e-6, |(reach, damping)| damping / (reach * reach));
        }
        let right = self.solve_within_limit(unknowns, normal, right)?;
        self.origin = [self.origin[0] + right[0], self.origin[1] + right[1]];
        for (piece, slots) in self.pieces.iter_mut().zip(&unknowns.slots) {
            piece
                .bend
                .iter_mut()
                .zip(slots)
                .for_each(|(bend, slot)| *bend += slot.map_or(0.0, |slot| right[slot]));
        }
        for (joint, shift) in right[first_joint..].iter().enumerate() {
            let room = |piece: &Piece| {
                (0.7 * piece.length())
                    .min(piece.length() - SHORTEST)
                    .max(0.0)
            };
            let at = self.pieces[joint].to
                + shift.clamp(-room(&self.pieces[joint]), room(&self.pieces[joint + 1]));
            (self.pieces[joint].to, self.pieces[joint + 1].from) = (at, at);
        }
        Some(())
    }

    /// Solves a step's equations. A bend that would be too sharp is held at the limit, so that the rest still fits.
    fn solve_within_limit(
        &self,
        unknowns: &Unknowns,
        mut normal: Vec<f64>,
        mut right: Vec<f64>,
    ) -> Option<Vec<f64>> {
        for _ in 0..=self.pieces.len() {
            let mut changes = right.clone();
            solve(&mut normal.clone(), &mut changes)?;
            let sharpest = self
                .bends(unknowns)
                .map(|(slot, bend)| (slot, bend, bend + changes[slot]))
                .max_by(|a, b| a.2.abs().total_cmp(&b.2.abs()));
            let Some((slot, old, new)) = sharpest.filter(|(.., new)| new.abs() >= 1.0 / SHARPEST)
            else {
                return Some(changes);
            };
            let diagonal = &mut normal[slot * (right.len() + 1)];
            *diagonal *= 1e8;
            right[slot] = *diagonal * ((0.99 / SHARPEST).copysign(new) - old);
        }
        None
    }

    /// Fits the spline in at most `rounds` moves of its joints, and returns the sum of its squared, weighted residuals.
    pub(super) fn adjust(&mut self, data: &[Observation], anchor: Anchor, rounds: usize) -> f64 {
        let unknowns = self.tie(anchor);
        let judge = |spline: &Self| {
            Some(spline.misfit(data))
                .filter(|misfit| {
                    misfit.is_finite()
                        && spline
                            .pieces
                            .iter()
                            .flat_map(|piece| piece.bend)
                            .all(|bend| bend.abs() < 1.0 / SHARPEST)
                })
                .unwrap_or(f64::INFINITY)
        };
        let (mut best, mut damping) = (judge(self), 1.0);
        for round in 0..=rounds.min(100 * (self.pieces.len() - 1)) {
            let mut trial = self.clone();
            let moved = if round == 0 {
                Some(())
            } else {
                trial.step(&unknowns, data, anchor, Some(damping))
            };
            let misfit = moved
                .and_then(|()| trial.step(&unknowns, data, anchor, None))
                .map_or(f64::INFINITY, |()| judge(&trial));
            let gain = best - misfit;
            if gain > 0.0 {
                (*self, best, damping) = (trial, misfit, damping / 3.0);
            } else if round > 0 {
                damping = (damping * 30.0).max(best / 10.0);
            }
            if round > 0 && gain.abs() < 0.02 + 1e-4 * best {
                break;
            }
        }
        best
    }
}

/// Solves a positive definite system, of which the lower triangle is given, by Cholesky's method.
fn solve(matrix: &mut [f64], right: &mut [f64]) -> Option<()> {
    let size = right.len();
    for row in 0..size {
        for column in 0..=row {
            let rest = matrix[row * size + column]
                - (0..column)
                    .map(|inner| matrix[row * size + inner] * matrix[column * size + inner])
                    .sum::<f64>();
            matrix[row * size + column] = if column == row {
                Some(rest).filter(|rest| *rest > 0.0)?.sqrt()
            } else {
                rest / matrix[column * size + column]
            };
        }
        right[row] = (right[row]
            - (0..row)
                .map(|inner| matrix[row * size + inner] * right[inner])
                .sum::<f64>())
            / matrix[row * size + row];
    }
    for row in (0..size).rev() {
        right[row] = (right[row]
            - (row + 1..size)
                .map(|inner| matrix[inner * size + row] * right[inner])
                .sum::<f64>())
            / matrix[row * size + row];
    }
    right.iter().all(|number| number.is_finite()).then_some(())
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
            origin: [0.0; 2],
        };
        spline.adjust(&data, Anchor::default(), 30);
        assert!(
            (spline.pieces[0].to - 83.0).abs() < 0.01
                && (1.0 / spline.pieces[1].bend[0] - 2000.0).abs() < 0.5,
            "{spline:?}"
        );
    }
}
