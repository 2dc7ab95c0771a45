//! Which pieces a spline should have: a first guess, and then local changes for as long as they pay.
//!
//! A change pays if it lowers the misfit by more than its added pieces and numbers cost. Noise alone almost never does.

use std::ops::Range;

use super::spline::{Anchor, Kind, Observation, Piece, SHORTEST, Spline};

const NUMBER_COST: f64 = 10.0;
const PIECE_COST: f64 = 4.0;
/// The first guess follows this many possible starts of a piece at a time, which keeps its time linear.
const MAX_STARTS: usize = 120;
/// Of the outermost pieces around a change, this many observations count.
const FRINGE: usize = 30;

/// Least squares for polynomials up to cubics through one observation after another, by Givens rotations.
struct Start {
    index: usize,
    triangle: [[f64; 5]; 4],
    rest: f64,
}

impl Start {
    fn add(&mut self, first: &Observation, next: &Observation) {
        let along = (next.at - first.at) / 100.0;
        let mut row = [
            1.0,
            along,
            along * along,
            along.powi(3),
            next.value - first.value,
        ]
        .map(|entry| entry * next.weight);
        for (index, upper) in self.triangle.iter_mut().enumerate() {
            let size = (upper[index] * upper[index] + row[index] * row[index]).sqrt();
            let (cos, sin) = if size > 0.0 {
                (upper[index] / size, row[index] / size)
            } else {
                (1.0, 0.0)
            };
            upper
                .iter_mut()
                .zip(&mut row)
                .skip(index)
                .for_each(|(a, b)| (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a));
        }
        self.rest += row[4] * row[4];
    }

    /// The cost of a piece of this kind through the observations so far.
    fn cost(&self, kind: Kind) -> f64 {
        let terms = 2 + kind as usize;
        self.rest
            + self.triangle[terms..]
                .iter()
                .map(|upper| upper[4] * upper[4])
                .sum::<f64>()
            + 0.7 * NUMBER_COST * (terms + 1) as f64
    }
}

/// The cheapest row of polynomials that need not meet, by dynamic programming.
pub(super) fn first_guess(data: &[Observation], kinds: &[Kind]) -> Vec<Piece> {
    let (mut best, mut starts) = (vec![(0.0, 0, Kind::Line)], Vec::<Start>::new());
    let cheapest = |start: &Start, best: &[(f64, usize, Kind)]| {
        let costs = kinds
            .iter()
            .map(|kind| (best[start.index].0 + start.cost(*kind), start.index, *kind));
        costs
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((0.0, 0, Kind::Line))
    };
    for index in 1..data.len() {
        let mut start = Start {
            index: index - 1,
            triangle: [[0.0; 5]; 4],
            rest: 0.0,
        };
        start.add(&data[index - 1], &data[index - 1]);
        starts.push(start);
        starts
            .iter_mut()
            .for_each(|start| start.add(&data[start.index], &data[index]));
        let found = starts
            .iter()
            .map(|start| cheapest(start, &best))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or(best[0]);
        best.push(found);
        starts.retain(|start| cheapest(start, &best).0 < found.0 + 6.0 * NUMBER_COST);
        if starts.len() > MAX_STARTS {
            // A recent start has not yet had its chance, so the dearest of the older ones goes.
            let dearest = (0..MAX_STARTS / 2).max_by(|&a, &b| {
                cheapest(&starts[a], &best)
                    .0
                    .total_cmp(&cheapest(&starts[b], &best).0)
            });
            starts.remove(dearest.unwrap_or(0));
        }
    }
    let (mut pieces, mut end) = (Vec::<Piece>::new(), data.len() - 1);
    while end > 0 {
        let (_, start, kind) = best[end];
        let mut piece = Piece::new(kind, data[start].at, data[end].at);
        match pieces.last_mut() {
            Some(next) if piece.length().min(next.length()) < 3.0 * SHORTEST => {
                next.from = piece.from
            }
            // Two straights need a curve between them.
            Some(next) if (kind, next.kind) == (Kind::Line, Kind::Line) => {
                let half = (piece.length().min(next.length()) / 3.0).min(20.0);
                (piece.to, next.from) = (piece.to - half, next.from + half);
                pieces.extend([
                    Piece::new(Kind::Arc, piece.to, piece.to + 2.0 * half),
                    piece,
                ]);
            }
            _ => pieces.push(piece),
        }
        end = start;
    }
    pieces.reverse();
    pieces
}

/// The observations between two places.
pub(super) fn between(data: &[Observation], from: f64, to: f64) -> Range<usize> {
    let start = data.partition_point(|each| each.at < from - 1e-9);
    start..data.partition_point(|each| each.at <= to + 1e-9).max(start)
}

/// The pieces with `range` replaced by pieces of these kinds, which end at these shares of it.
fn replaced(pieces: &[Piece], range: Range<usize>, parts: &[(Kind, f64)]) -> Vec<Piece> {
    let (from, to) = (pieces[range.start].from, pieces[range.end - 1].to);
    let (mut all, mut start) = (pieces[..range.start].to_vec(), from);
    for &(kind, share) in parts {
        let end = if share == 1.0 {
            to
        } else {
            from + (to - from) * share
        };
        all.push(Piece {
            kind,
            from: start,
            to: end,
            ..pieces[range.start]
        });
        start = end;
    }
    all.extend(&pieces[range.end..]);
    all.dedup_by(|next, line| {
        (line.kind, next.kind) == (Kind::Line, Kind::Line) && {
            line.to = next.to;
            true
        }
    });
    all
}

/// The ways to change the piece at `index`, or its joint with the next. `worst` is where its misfit is largest.
fn changes(pieces: &[Piece], index: usize, worst: f64, kinds: &[Kind]) -> Vec<Vec<Piece>> {
    let (piece, mut all) = (pieces[index], Vec::new());
    let mut add = |count: usize, parts: &[(Kind, f64)]| {
        if index + count <= pieces.len() && parts.iter().all(|(kind, _)| kinds.contains(kind)) {
            all.push(replaced(pieces, index..index + count, parts));
        }
    };
    for &kind in kinds {
        if kind != piece.kind {
            add(1, &[(kind, 1.0)]);
        }
        add(2, &[(kind, 1.0)]);
    }
    let share = ((worst - piece.from) / piece.length()).clamp(0.2, 0.8);
    add(
        1,
        &[
            (piece.kind, share - 0.1),
            (
                if piece.kind == Kind::Arc {
                    Kind::Clothoid
                } else {
                    Kind::Arc
                },
                share + 0.1,
            ),
            (piece.kind, 1.0),
        ],
    );
    add(
        1,
        &[
            (
                if piece.kind == Kind::Line {
                    Kind::Arc
                } else {
                    piece.kind
                },
                share,
            ),
            (piece.kind, 1.0),
        ],
    );
    if piece.kind == Kind::Line {
        add(1, &[(Kind::Line, share), (Kind::Arc, 1.0)]);
    }
    if let Some(next) = pieces.get(index + 1) {
        let (whole, half) = (
            next.to - piece.from,
            (piece.length().min(next.length()) / 3.0).min(12.0),
        );
        for &kind in kinds.iter().filter(|kind| {
            ![piece.kind, next.kind].contains(kind)
                || (**kind == Kind::Arc && piece.kind != next.kind)
        }) {
            add(
                2,
                &[
                    (piece.kind, (piece.length() - half) / whole),
                    (kind, (piece.length() + half) / whole),
                    (next.kind, 1.0),
                ],
            );
        }
        if let Some(third) = pieces.get(index + 2) {
            add(
                3,
                &[
                    (
                        piece.kind,
                        (piece.length() + next.length() / 2.0) / (third.to - piece.from),
                    ),
                    (third.kind, 1.0),
                ],
            );
            if third.kind == piece.kind {
                add(3, &[(piece.kind, 1.0)]);
            }
        }
    }
    all.retain(|pieces| pieces.iter().all(|piece| piece.length() >= 0.99 * SHORTEST));
    all
}

/// Improves the pieces near each place that `is_due` names.
pub(super) fn improve(
    pieces: Vec<Piece>,
    data: &[Observation],
    kinds: &[Kind],
    is_due: impl Fn(f64, f64) -> bool,
) -> Vec<Piece> {
    // The pieces that lie ahead are in reverse order, so that a change moves few of them.
    let (mut done, mut ahead): (Vec<Piece>, Vec<Piece>) =
        (Vec::new(), pieces.into_iter().rev().collect());
    let (mut frontier, mut stalled) = (f64::MIN, 0);
    while let Some(&piece) = ahead.last() {
        let (before, after) = (done.len().min(2), ahead.len().min(4));
        let window: Vec<Piece> = done[done.len() - before..]
            .iter()
            .chain(ahead.iter().rev().take(after))
            .copied()
            .collect();
        let (first, last) = (window[0], window[window.len() - 1]);
        // Windows judge differently, so changes could go round in a circle.
        (frontier, stalled) = if piece.from > frontier + 5.0 {
            (piece.from, 0)
        } else {
            (frontier, stalled + 1)
        };
        if stalled > 40 || !is_due(first.from, last.to) {
            done.extend(ahead.pop());
            continue;
        }
        let mut range = between(data, first.from, last.to);
        if before == 2 {
            range.start = range.start.max(
                between(data, first.from, first.to)
                    .end
                    .saturating_sub(FRINGE),
            );
        }
        if after == 4 {
            range.end = range
                .end
                .min(between(data, last.from, last.to).start + FRINGE)
                .max(range.start);
        }
        let near = &data[range];
        let score = |spline: &mut Spline, rounds| {
            spline.adjust(near, Anchor::default(), rounds)
                + NUMBER_COST * spline.freedom() as f64
                + PIECE_COST * spline.pieces.len() as f64
        };
        let mut base = Spline {
            pieces: window,
            origin: [near.first().map_or(0.0, |each| each.value), 0.0],
        };
        base.adjust(near, Anchor::default(), 0);
        let (present, piece) = (score(&mut base, 15), base.pieces[before]);
        let residuals = base
            .values(near.iter().map(|each| each.at))
            .zip(near)
            .filter(|(_, each)| (piece.from..=piece.to).contains(&each.at));
        let worst = residuals
            .map(|(value, each)| (((value - each.value) * each.weight).abs(), each.at))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let mut trials: Vec<(f64, Spline)> = changes(
            &base.pieces,
            before,
            worst.map_or(piece.from, |(_, at)| at),
            kinds,
        )
        .into_iter()
        .map(|pieces| {
            let mut trial = Spline {
                pieces,
                origin: base.origin,
            };
            (score(&mut trial, 4), trial)
        })
        .collect();
        trials.sort_by(|a, b| a.0.total_cmp(&b.0));
        let refined = trials
            .into_iter()
            .take(3)
            .map(|(_, mut trial)| (score(&mut trial, 12), trial));
        let better = refined
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(score, _)| *score < present - 1.0);
        done.truncate(done.len() - before);
        ahead.truncate(ahead.len() - after);
        let (is_changed, spline) = (better.is_some(), better.map_or(base, |(_, trial)| trial));
        ahead.extend(spline.pieces.into_iter().rev());
        (0..if is_changed {
            before.saturating_sub(1)
        } else {
            before + 1
        })
            .for_each(|_| done.extend(ahead.pop()));
    }
    done.dedup_by(|next, line| {
        (line.kind, next.kind) == (Kind::Line, Kind::Line) && {
            line.to = next.to;
            true
        }
    });
    done
}
