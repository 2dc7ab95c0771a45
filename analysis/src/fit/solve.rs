//! From observations to one spline that meets a tolerance.

use std::ops::Range;

use super::guess::first_guess;
use super::search::{between, improve};
use super::spline::{Anchor, Kind, Observation, Piece, SHORTEST, Spline, State};
use chainage_model::MILLIMETRE;

/// The last adjustment looks at this many pieces, and settles the first few of them.
const WINDOW: usize = 8;
const SETTLED: usize = 2;
/// Points beyond the tolerance get more weight this many times.
const ROUNDS: usize = 12;

/// The rounds of adjustment after each time that a window is observed. The first has most to do.
const PASSES: [usize; 3] = [15, 4, 4];

/// A point beyond the tolerance has its weight multiplied by this.
const BEYOND_FACTOR: f64 = 2.0;

/// A point beyond this share of the tolerance could be the next to pass it, and gains a little.
const NEAR_SHARE: f64 = 0.8;
const NEAR_FACTOR: f64 = 1.3;

/// The median of a normal variable's size, in standard deviations.
const MEDIAN_DEVIATION: f64 = 0.6745;

/// The noise is taken to be between a tenth and two fifths of the tolerance, whatever is measured.
const MOST_DEVIATIONS: f64 = 10.0;
const FEWEST_DEVIATIONS: f64 = 2.5;

/// A point has full weight if its neighbours are this many metres apart, and no less than this
/// share of it.
const INDEPENDENT_SPACING: f64 = 4.0;
const MIN_WEIGHT_SHARE: f64 = 0.01;

/// What a spline stands for.
pub(super) trait Layout {
    /// Starts again at the beginning.
    fn rewind(&mut self) {}

    /// Makes the observations in `range` say how the points lie to the spline, which follows the
    /// settled pieces.
    fn observe(&mut self, _spline: &mut Spline, _data: &mut [Observation], _range: Range<usize>) {}

    /// Takes in a piece that will not change any more.
    fn settle(&mut self, _piece: &Piece) {}
}

/// The standard deviation of the observations' noise, from how each lies to the cubic through its
/// neighbours.
fn noise(data: &[Observation]) -> f64 {
    let mut sizes: Vec<f64> = data
        .windows(5)
        .map(fourth_difference)
        .filter(|size| size.is_finite())
        .collect();
    sizes.sort_by(f64::total_cmp);
    // The median is not misled by the few windows that hold a joint.
    sizes
        .get(sizes.len() / 2)
        .map_or(0.0, |median| median / MEDIAN_DEVIATION)
}

/// The noise of observations that are so dense that it can be told from their course, if it leaves
/// no hope of keeping to `tolerance`.
pub(super) fn noise_beyond(data: &[Observation], tolerance: f64) -> Option<f64> {
    const FEWEST: usize = 30;
    const WIDEST_SPACING: f64 = 25.0;
    let is_dense = data.len() >= FEWEST
        && data[data.len() - 1].at - data[0].at < WIDEST_SPACING * data.len() as f64;
    // One point in twenty lies over two deviations away.
    Some(noise(data)).filter(|noise| is_dense && 2.0 * noise > tolerance)
}

/// The size of the divided difference of five observations, which is zero on any cubic. It is
/// scaled to have the deviation of one observation.
fn fourth_difference(five: &[Observation]) -> f64 {
    let mut sum = 0.0;
    let mut norm = 0.0_f64;
    for (index, each) in five.iter().enumerate() {
        let mut factor = 1.0_f64;
        for (other_index, other) in five.iter().enumerate() {
            if other_index != index {
                factor *= 1.0 / (each.at - other.at);
            }
        }
        sum += factor * (each.value - five[0].value);
        norm += factor.powi(2);
    }
    (sum / norm.sqrt()).abs()
}

/// Adjusts all pieces from the start to the end, a few at a time, each time going on exactly from
/// those before.
fn join_up(pieces: &[Piece], data: &mut [Observation], layout: &mut impl Layout) -> Spline {
    layout.rewind();
    let mut window = Spline {
        pieces: Vec::new(),
        origin: State {
            value: data[0].value,
            slope: 0.0,
        },
    };
    let mut whole = window.clone();
    let mut waiting = pieces.iter();
    let mut seen = 0;
    // How far the last observation was moved, along and up. Those after it move with it.
    let mut shift = 0.0;
    let mut lift = 0.0;
    loop {
        for piece in waiting.by_ref().take(WINDOW - window.pieces.len()) {
            let from = window.pieces.last().map_or(piece.from, |last| last.to);
            let to = (piece.to + shift).max(from + SHORTEST);
            window.pieces.push(Piece { from, to, ..*piece });
        }
        let is_last = waiting.len() == 0;
        let reach = window.pieces[window.pieces.len() - 1].to;
        let end = if is_last {
            data.len()
        } else {
            seen + data[seen..].partition_point(|each| each.at + shift <= reach)
        };
        for each in &mut data[seen..end] {
            each.at += shift;
            each.value += lift;
        }
        seen = end;

        let reached = data[end.saturating_sub(1)];
        adjust_window(
            &mut window,
            whole.pieces.last(),
            &mut data[..end],
            is_last,
            layout,
        );
        let moved = data[end.saturating_sub(1)];
        shift = shift + moved.at - reached.at;
        lift = lift + moved.value - reached.value;

        if whole.pieces.is_empty() {
            whole.origin = window.origin;
        }
        let count = if is_last {
            window.pieces.len()
        } else {
            SETTLED
        };
        for piece in window.pieces.drain(..count) {
            window.origin = piece.carry(window.origin, piece.length());
            layout.settle(&piece);
            whole.pieces.push(piece);
        }
        if is_last {
            return whole;
        }
    }
}

/// Fits a window that follows the settled piece `before` to the observations from there on.
fn adjust_window(
    window: &mut Spline,
    before: Option<&Piece>,
    data: &mut [Observation],
    is_last: bool,
    layout: &mut impl Layout,
) {
    let mut range = 0..data.len();
    let mut anchor = Anchor::default();
    if let Some(before) = before {
        range.start = between(data, before.to, before.to).start;
        anchor.origin = true;
        // A clothoid starts or ends with the curvature of its neighbour.
        if before.kind == Kind::Clothoid || window.pieces[0].kind == Kind::Clothoid {
            anchor.bend = Some(before.bend[1]);
        }
    }

    // The pieces that were last may point anywhere, and the new ones must lie near their points to
    // be observed.
    window.adjust(&data[range.clone()], anchor, 0);
    window.adjust(&data[range.clone()], anchor, 0);
    for rounds in PASSES {
        layout.observe(window, data, range.clone());
        if is_last && let Some(last) = window.pieces.last_mut() {
            last.to = data[data.len() - 1].at.max(last.from + MILLIMETRE);
        }
        window.adjust(&data[range.clone()], anchor, rounds);
    }
    if before.is_none() {
        // The layout takes its start from the window as it is now.
        layout.observe(window, data, range);
    }
}

/// The spline that fits best among those that were tried. `deviations` says how far each point lies
/// from one.
pub(super) fn solve<L: Layout, T>(
    data: &mut [Observation],
    layout: &mut L,
    mut pieces: Vec<Piece>,
    kinds: &[Kind],
    tolerance: f64,
    mut deviations: impl FnMut(&mut L, &Spline, &mut [Observation]) -> (T, Vec<f64>),
) -> Option<T> {
    let mut best = None::<(f64, T)>;
    for round in 0..ROUNDS {
        let spline = join_up(&pieces, data, layout);
        let (result, sizes) = deviations(layout, &spline, data);
        let excess: f64 = sizes.iter().map(|size| (size - tolerance).max(0.0)).sum();
        if best.as_ref().is_none_or(|(least, _)| excess < *least) {
            best = Some((excess, result));
        }
        if excess == 0.0 || excess.is_nan() || round + 1 == ROUNDS {
            break;
        }
        // Iterative reweighting turns least squares into a fit of the largest deviation.
        let mut beyond = Vec::new();
        for (each, size) in data.iter_mut().zip(sizes) {
            if size > tolerance {
                each.weight *= BEYOND_FACTOR;
                beyond.push(each.at);
            } else if size > NEAR_SHARE * tolerance {
                each.weight *= NEAR_FACTOR;
            }
        }
        // Only pieces within a metre of a point that is beyond the tolerance are searched again.
        let is_due = |from: f64, to: f64| {
            let next = beyond.partition_point(|at| *at < from - 1.0);
            beyond.get(next).is_some_and(|at| *at <= to + 1.0)
        };
        pieces = improve(spline.pieces, data, kinds, is_due);
    }
    best.map(|(_, result)| result)
}

/// A spline that stands for nothing but itself, as a profile does.
struct Plain;

impl Layout for Plain {}

/// The spline that fits the observations as they are. Only those for which `counts` holds must be
/// within `tolerance`.
pub(super) fn solve_plain(
    data: &mut [Observation],
    kinds: &[Kind],
    tolerance: f64,
    counts: impl Fn(usize) -> bool,
) -> Option<Spline> {
    let pieces = improve(first_guess(data, kinds), data, kinds, |_, _| true);
    solve(
        data,
        &mut Plain,
        pieces,
        kinds,
        tolerance,
        |_, spline, data| {
            let values = spline
                .values(data.iter().map(|each| each.at))
                .zip(&*data)
                .enumerate();
            let sizes = values.map(|(index, (value, each))| {
                if counts(index) {
                    (value - each.value).abs()
                } else {
                    0.0
                }
            });
            (spline.clone(), sizes.collect())
        },
    )
}

/// Gives the observations the weight of their noise. Points that lie close together share theirs.
pub(super) fn weigh(data: &mut [Observation], tolerance: f64) {
    let deviation = noise(data).clamp(tolerance / MOST_DEVIATIONS, tolerance / FEWEST_DEVIATIONS);
    for index in 0..data.len() {
        let spacing =
            (data[(index + 1).min(data.len() - 1)].at - data[index.saturating_sub(1)].at).abs();
        data[index].weight *= (spacing / INDEPENDENT_SPACING)
            .clamp(MIN_WEIGHT_SHARE, 1.0)
            .sqrt()
            / deviation;
    }
}
