//! Which pieces a spline should have: local changes for as long as they pay.
//!
//! A change pays if it lowers the misfit by more than its added pieces and numbers cost, as in an
//! information criterion. Noise alone almost never does.

use std::ops::Range;

use super::spline::{Anchor, Kind, Observation, Piece, SHORTEST, Spline, State};

/// What each free number and each piece costs, in squared standard deviations.
pub(super) const NUMBER_COST: f64 = 10.0;
const PIECE_COST: f64 = 4.0;

/// A change must gain this much, so that rounding never counts as progress.
const MIN_GAIN: f64 = 1.0;

/// A piece is judged in a window of this many pieces before it, and this many from it on.
const BEHIND: usize = 2;
const AHEAD: usize = 4;

/// Of the outermost pieces of a window, this many observations count.
const FRINGE: usize = 30;

/// The rounds of adjustment for the present pieces, for every change, and for the few best changes.
const PRESENT_ROUNDS: usize = 15;
const TRIAL_ROUNDS: usize = 4;
const FINAL_ROUNDS: usize = 12;
const FINALISTS: usize = 3;

/// Windows judge differently, so changes could go round in a circle. The search moves on after this
/// many steps that do not advance by so many metres.
const MAX_STALLS: usize = 40;
const PROGRESS: f64 = 5.0;

/// A piece that is put into a joint takes at most this many metres of each neighbour.
const MAX_HALF_INSERT: f64 = 12.0;

/// An observation that rounding has put this far outside a range is in it.
const ROUNDING: f64 = 1e-9;

/// The observations between two places.
pub(super) fn between(data: &[Observation], from: f64, to: f64) -> Range<usize> {
    let start = data.partition_point(|each| each.at < from - ROUNDING);
    let end = data.partition_point(|each| each.at <= to + ROUNDING);
    start..end.max(start)
}

/// Improves the pieces near each place that `is_due` names.
pub(super) fn improve(
    pieces: Vec<Piece>,
    data: &[Observation],
    kinds: &[Kind],
    is_due: impl Fn(f64, f64) -> bool,
) -> Vec<Piece> {
    let mut done: Vec<Piece> = Vec::new();
    // These are in reverse order, so that a change moves few of them.
    let mut ahead: Vec<Piece> = pieces.into_iter().rev().collect();
    let mut frontier = f64::MIN;
    let mut stalls = 0;
    while let Some(&piece) = ahead.last() {
        if piece.from > frontier + PROGRESS {
            frontier = piece.from;
            stalls = 0;
        } else {
            stalls += 1;
        }
        let before = done.len().min(BEHIND);
        let after = ahead.len().min(AHEAD);
        let mut window = done[done.len() - before..].to_vec();
        window.extend(ahead.iter().rev().take(after));
        if stalls > MAX_STALLS || !is_due(window[0].from, window[window.len() - 1].to) {
            done.extend(ahead.pop());
            continue;
        }

        let near = observations_of(&window, before, data);
        let (improved, is_changed) = improve_window(window, before, near, kinds);
        done.truncate(done.len() - before);
        ahead.truncate(ahead.len() - after);
        ahead.extend(improved.into_iter().rev());
        // After a change, the piece before it may have become worth changing too.
        let advance = if is_changed {
            before.saturating_sub(1)
        } else {
            before + 1
        };
        for _ in 0..advance {
            done.extend(ahead.pop());
        }
    }
    merge_straights(&mut done);
    done
}

/// The observations that judge a window, in which `before` pieces lie before the one to change.
fn observations_of<'a>(
    window: &[Piece],
    before: usize,
    data: &'a [Observation],
) -> &'a [Observation] {
    let first = window[0];
    let last = window[window.len() - 1];
    let mut range = between(data, first.from, last.to);
    if before == BEHIND {
        let fringe = between(data, first.from, first.to)
            .end
            .saturating_sub(FRINGE);
        range.start = range.start.max(fringe);
    }
    if window.len() - before == AHEAD {
        let fringe = between(data, last.from, last.to).start + FRINGE;
        range.end = range.end.min(fringe).max(range.start);
    }
    &data[range]
}

/// The window after the best change to its piece at `index`, and whether any change paid.
fn improve_window(
    window: Vec<Piece>,
    index: usize,
    near: &[Observation],
    kinds: &[Kind],
) -> (Vec<Piece>, bool) {
    let cost = |spline: &mut Spline, rounds| {
        spline.adjust(near, Anchor::default(), rounds)
            + NUMBER_COST * spline.freedom() as f64
            + PIECE_COST * spline.pieces.len() as f64
    };
    let origin = State {
        value: near.first().map_or(0.0, |each| each.value),
        slope: 0.0,
    };
    let mut present = Spline {
        pieces: window,
        origin,
    };
    present.adjust(near, Anchor::default(), 0);
    let present_cost = cost(&mut present, PRESENT_ROUNDS);

    let mut trials = Vec::new();
    for pieces in changes(
        &present.pieces,
        index,
        worst_place(&present, index, near),
        kinds,
    ) {
        let mut trial = Spline {
            pieces,
            origin: present.origin,
        };
        trials.push((cost(&mut trial, TRIAL_ROUNDS), trial));
    }
    trials.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    trials.truncate(FINALISTS);
    for (trial_cost, trial) in &mut trials {
        *trial_cost = cost(trial, FINAL_ROUNDS);
    }
    match trials.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b)) {
        Some((best_cost, best)) if best_cost < present_cost - MIN_GAIN => (best.pieces, true),
        _ => (present.pieces, false),
    }
}

/// Where on the piece at `index` the weighted residual is largest.
fn worst_place(spline: &Spline, index: usize, near: &[Observation]) -> f64 {
    let piece = spline.pieces[index];
    let values = spline.values(near.iter().map(|each| each.at));
    values
        .zip(near)
        .filter(|(_, each)| (piece.from..=piece.to).contains(&each.at))
        .map(|(value, each)| (((value - each.value) * each.weight).abs(), each.at))
        .max_by(|(a, _), (b, _)| a.total_cmp(b))
        .map_or(piece.from, |(_, at)| at)
}

/// The ways to change the piece at `index`, or its joint with the next. `worst` is where its misfit
/// is largest.
fn changes(pieces: &[Piece], index: usize, worst: f64, kinds: &[Kind]) -> Vec<Vec<Piece>> {
    let piece = pieces[index];
    let mut all = Vec::new();
    let mut replace = |count: usize, parts: &[(Kind, f64)]| {
        if index + count <= pieces.len() && parts.iter().all(|(kind, _)| kinds.contains(kind)) {
            all.push(replaced(pieces, index..index + count, parts));
        }
    };

    // Another kind of piece, alone or in place of two.
    for &kind in kinds {
        if kind != piece.kind {
            replace(1, &[(kind, 1.0)]);
        }
        replace(2, &[(kind, 1.0)]);
    }

    // A new piece, or a new joint, where the misfit is largest but not at an end.
    let share = ((worst - piece.from) / piece.length()).clamp(0.2, 0.8);
    let inserted = if piece.kind == Kind::Arc {
        Kind::Clothoid
    } else {
        Kind::Arc
    };
    replace(
        1,
        &[
            (piece.kind, share - 0.1),
            (inserted, share + 0.1),
            (piece.kind, 1.0),
        ],
    );
    if piece.kind == Kind::Line {
        replace(1, &[(Kind::Arc, share), (Kind::Line, 1.0)]);
        replace(1, &[(Kind::Line, share), (Kind::Arc, 1.0)]);
    } else {
        replace(1, &[(piece.kind, share), (piece.kind, 1.0)]);
    }

    // A new piece in the joint with the next.
    if let Some(next) = pieces.get(index + 1) {
        let whole = next.to - piece.from;
        let half = (piece.length().min(next.length()) / 3.0).min(MAX_HALF_INSERT);
        let from = (piece.length() - half) / whole;
        let to = (piece.length() + half) / whole;
        for &kind in kinds {
            let is_other = kind != piece.kind && kind != next.kind;
            if is_other || (kind == Kind::Arc && piece.kind != next.kind) {
                replace(2, &[(piece.kind, from), (kind, to), (next.kind, 1.0)]);
            }
        }
    }

    // Doing without the next piece.
    if let Some([next, third]) = pieces.get(index + 1..index + 3) {
        let joint = (piece.length() + next.length() / 2.0) / (third.to - piece.from);
        replace(3, &[(piece.kind, joint), (third.kind, 1.0)]);
        if third.kind == piece.kind {
            replace(3, &[(piece.kind, 1.0)]);
        }
    }

    // A piece that was held at the shortest length may be a hair under it.
    all.retain(|pieces| pieces.iter().all(|piece| piece.length() >= 0.99 * SHORTEST));
    all
}

/// The pieces with `range` replaced by pieces of these kinds, which end at these shares of it.
fn replaced(pieces: &[Piece], range: Range<usize>, parts: &[(Kind, f64)]) -> Vec<Piece> {
    let from = pieces[range.start].from;
    let to = pieces[range.end - 1].to;
    let mut all = pieces[..range.start].to_vec();
    let mut start = from;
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
    merge_straights(&mut all);
    all
}

/// With no kink between them, two straights are one.
fn merge_straights(pieces: &mut Vec<Piece>) {
    pieces.dedup_by(|next, line| {
        let are_straights = line.kind == Kind::Line && next.kind == Kind::Line;
        if are_straights {
            line.to = next.to;
        }
        are_straights
    });
}
