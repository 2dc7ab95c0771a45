//! From observations to one spline that meets a tolerance.

use std::ops::Range;

use super::search::{between, first_guess, improve};
use super::spline::{Anchor, Kind, Observation, Piece, SHORTEST, Spline};

/// The last adjustment looks at this many pieces, and settles the first few of them.
const WINDOW: usize = 8;
const SETTLED: usize = 2;
/// Points beyond the tolerance get more weight this many times.
const ROUNDS: usize = 12;

/// What a spline stands for.
pub(super) trait Layout {
    /// Starts again at the beginning.
    fn rewind(&mut self) {}

    /// Makes the observations in `range` say how the points lie to the spline, which follows the settled pieces.
    fn observe(&mut self, _spline: &mut Spline, _data: &mut [Observation], _range: Range<usize>) {}

    /// Takes in a piece that will not change any more.
    fn settle(&mut self, _piece: &Piece) {}
}

/// The standard deviation of the observations' noise, from how each lies to the cubic through its neighbours.
fn noise(data: &[Observation]) -> f64 {
    let residual = |five: &[Observation]| {
        let factor = |index: usize| {
            five.iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .map(|(_, other)| 1.0 / (five[index].at - other.at))
                .product::<f64>()
        };
        let (sum, norm) = (0..5).fold((0.0, 0.0), |(sum, norm), index| {
            (
                sum + factor(index) * (five[index].value - five[0].value),
                norm + factor(index).powi(2),
            )
        });
        (sum / f64::sqrt(norm)).abs()
    };
    let mut all: Vec<f64> = data
        .windows(5)
        .map(residual)
        .filter(|size| size.is_finite())
        .collect();
    all.sort_by(f64::total_cmp);
    all.get(all.len() / 2).map_or(0.0, |median| median / 0.6745)
}

/// Adjusts all pieces from the start to the end, a few at a time, each time going on exactly from those before.
fn join_up(pieces: &[Piece], data: &mut [Observation], layout: &mut impl Layout) -> Spline {
    layout.rewind();
    let mut window = Spline {
        pieces: Vec::new(),
        origin: [data[0].value, 0.0],
    };
    let (mut whole, mut waiting, mut seen) = (window.clone(), pieces.iter(), 0);
    // How far the last observation was moved. Those after it move with it.
    let (mut shift, mut lift) = (0.0, 0.0);
    loop {
        for piece in waiting.by_ref().take(WINDOW - window.pieces.len()) {
            let from = window.pieces.last().map_or(piece.from, |last| last.to);
            window.pieces.push(Piece {
                from,
                to: (piece.to + shift).max(from + SHORTEST),
                ..*piece
            });
        }
        let (is_last, last) = (waiting.len() == 0, window.pieces.len() - 1);
        let end = if is_last {
            data.len()
        } else {
            seen + data[seen..].partition_point(|each| each.at + shift <= window.pieces[last].to)
        };
        data[seen..end]
            .iter_mut()
            .for_each(|each| (each.at, each.value) = (each.at + shift, each.value + lift));
        let before = whole.pieces.last().copied();
        let range = before.map_or(0, |before| {
            between(&data[..end], before.to, before.to).start
        })..end;
        let anchor = Anchor {
            origin: before.is_some(),
            bend: before
                .filter(|before| [before.kind, window.pieces[0].kind].contains(&Kind::Clothoid))
                .map(|before| before.bend[1]),
        };
        // The pieces that were last may point anywhere, and the new ones must lie near their points to be observed.
        (0..2).for_each(|_| _ = window.adjust(&data[range.clone()], anchor, 0));
        let reached = data[end.saturating_sub(1)];
        for pass in 0..3 {
            layout.observe(&mut window, data, range.clone());
            if is_last {
                window.pieces[last].to = data[end - 1].at.max(window.pieces[last].from + 1e-3);
            }
            window.adjust(&data[range.clone()], anchor, if pass == 0 { 15 } else { 4 });
        }
        if before.is_none() {
            layout.observe(&mut window, data, range);
            whole.origin = window.origin;
        }
        let moved = data[end.saturating_sub(1)];
        (seen, shift, lift) = (
            end,
            shift + moved.at - reached.at,
            lift + moved.value - reached.value,
        );
        for piece in window
            .pieces
            .drain(..if is_last { last + 1 } else { SETTLED })
        {
            window.origin = piece.carry(window.origin, piece.length());
            layout.settle(&piece);
            whole.pieces.push(piece);
        }
        if is_last {
            return whole;
        }
    }
}

/// The spline that fits best among those that were tried. `deviations` says how far each point lies from one.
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
        let mut beyond = Vec::new();
        for (each, size) in data
            .iter_mut()
            .zip(sizes)
            .filter(|(_, size)| *size > 0.8 * tolerance)
        {
            each.weight *= if size > tolerance { 2.0 } else { 1.3 };
            beyond.extend((size > tolerance).then_some(each.at));
        }
        pieces = improve(spline.pieces, data, kinds, |from, to| {
            beyond
                .get(beyond.partition_point(|at| *at < from - 1.0))
                .is_some_and(|at| *at <= to + 1.0)
        });
    }
    best.map(|(_, result)| result)
}

/// A spline that stands for nothing but itself, as a profile does.
struct Plain;

impl Layout for Plain {}

/// The spline that fits the observations as they are. Only those for which `counts` holds must be within `tolerance`.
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
    let deviation = noise(data).clamp(tolerance / 10.0, tolerance / 2.5);
    for index in 0..data.len() {
        let spacing =
            (data[(index + 1).min(data.len() - 1)].at - data[index.saturating_sub(1)].at).abs();
        data[index].weight *= (spacing / 4.0).clamp(0.01, 1.0).sqrt() / deviation;
    }
}
