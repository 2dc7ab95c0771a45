//! A first guess at the pieces: the cheapest row of polynomials that need not meet.
//!
//! This is optimal partitioning by dynamic programming, with hopeless starts pruned as in PELT
//! (Killick, Fearnhead and Eckley, 2012).

use super::search::NUMBER_COST;
use super::spline::{Kind, Observation, Piece, SHORTEST};

/// This many possible starts of a piece are followed at a time, which keeps the time linear.
const MAX_STARTS: usize = 120;

/// A start that costs this much more than the best will not catch up.
const HOPELESS: f64 = 6.0 * NUMBER_COST;

/// Numbers cost less here than in the search, which merges pieces more readily than it splits them.
const DISCOUNT: f64 = 0.7;

/// Distances are taken in this many metres, so that their cubes stay near 1.
const UNIT: f64 = 100.0;

/// A curve that is put between two straights takes at most this many metres of each.
const MAX_HALF_CURVE: f64 = 20.0;

/// Least squares for polynomials up to cubics through one observation after another, by Givens
/// rotations.
struct Start {
    index: usize,
    /// R of the QR decomposition, with the right-hand side as its last column.
    triangle: [[f64; 5]; 4],
    /// The squared residuals of the cubic.
    rest: f64,
}

impl Start {
    fn add(&mut self, first: &Observation, next: &Observation) {
        let along = (next.at - first.at) / UNIT;
        let row = [
            1.0,
            along,
            along * along,
            along.powi(3),
            next.value - first.value,
        ];
        let mut row = row.map(|entry| entry * next.weight);
        for (index, upper) in self.triangle.iter_mut().enumerate() {
            let size = (upper[index] * upper[index] + row[index] * row[index]).sqrt();
            let (cos, sin) = if size > 0.0 {
                (upper[index] / size, row[index] / size)
            } else {
                (1.0, 0.0)
            };
            for (a, b) in upper.iter_mut().zip(&mut row).skip(index) {
                (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
            }
        }
        self.rest += row[4] * row[4];
    }

    /// The cost of a piece of this kind through the observations so far.
    fn cost(&self, kind: Kind) -> f64 {
        let terms = match kind {
            Kind::Line => 2,
            Kind::Arc => 3,
            Kind::Clothoid => 4,
        };
        // What the higher terms would have explained is a residual too.
        let unexplained: f64 = self.triangle[terms..]
            .iter()
            .map(|upper| upper[4] * upper[4])
            .sum();
        self.rest + unexplained + DISCOUNT * NUMBER_COST * (terms + 1) as f64
    }

    /// The cheapest way to the present observation whose last piece starts here.
    fn cheapest(&self, kinds: &[Kind], best: &[Way]) -> Way {
        let way = |kind: &Kind| Way {
            cost: best[self.index].cost + self.cost(*kind),
            start: self.index,
            kind: *kind,
        };
        cheapest_of(kinds.iter().map(way))
    }
}

/// A row of pieces up to one observation, known by its last piece.
#[derive(Clone, Copy)]
struct Way {
    cost: f64,
    start: usize,
    kind: Kind,
}

const NO_WAY: Way = Way {
    cost: 0.0,
    start: 0,
    kind: Kind::Line,
};

fn cheapest_of(ways: impl Iterator<Item = Way>) -> Way {
    ways.min_by(|a, b| a.cost.total_cmp(&b.cost))
        .unwrap_or(NO_WAY)
}

pub(super) fn first_guess(data: &[Observation], kinds: &[Kind]) -> Vec<Piece> {
    let mut best = vec![NO_WAY];
    let mut starts: Vec<Start> = Vec::new();
    for index in 1..data.len() {
        let mut start = Start {
            index: index - 1,
            triangle: [[0.0; 5]; 4],
            rest: 0.0,
        };
        start.add(&data[index - 1], &data[index - 1]);
        starts.push(start);
        for start in &mut starts {
            start.add(&data[start.index], &data[index]);
        }
        let found = cheapest_of(starts.iter().map(|start| start.cheapest(kinds, &best)));
        best.push(found);

        let cost = |start: &Start| start.cheapest(kinds, &best).cost;
        starts.retain(|start| cost(start) < found.cost + HOPELESS);
        if starts.len() > MAX_STARTS {
            // A recent start has not yet had its chance, so the dearest of the older ones goes.
            let dearest =
                (0..MAX_STARTS / 2).max_by(|&a, &b| cost(&starts[a]).total_cmp(&cost(&starts[b])));
            starts.remove(dearest.unwrap_or(0));
        }
    }
    trace_back(&best, data)
}

/// The pieces of the best way to the last observation.
fn trace_back(best: &[Way], data: &[Observation]) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut end = data.len() - 1;
    while end > 0 {
        let Way { start, kind, .. } = best[end];
        let mut piece = Piece::new(kind, data[start].at, data[end].at);
        match pieces.last_mut() {
            // A piece with no room to be adjusted joins its neighbour.
            Some(next) if piece.length().min(next.length()) < 3.0 * SHORTEST => {
                next.from = piece.from
            }
            // Two straights need a curve between them.
            Some(next) if kind == Kind::Line && next.kind == Kind::Line => {
                let half = (piece.length().min(next.length()) / 3.0).min(MAX_HALF_CURVE);
                piece.to -= half;
                next.from += half;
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
