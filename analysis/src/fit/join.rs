//! Joining lines that meet end to end.

use chainage_model::{DVec2, DVec3};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::BTreeMap;

/// A line goes on into another if it turns by less than this many radians.
const MAX_TURN: f64 = 0.5;

/// A line's direction at an end is taken over this many times the reach, which noise cannot turn.
const DIRECTION_REACHES: f64 = 10.0;

/// At most this many lines are tried at one end, which bounds the work where thousands meet.
const MAX_NEIGHBOURS: usize = 20;

/// The start or the end of a line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct End {
    line: usize,
    is_last: bool,
}

impl End {
    fn both(line: usize) -> [Self; 2] {
        [false, true].map(|is_last| Self { line, is_last })
    }

    fn opposite(self) -> Self {
        Self {
            is_last: !self.is_last,
            ..self
        }
    }

    /// The point `step` vertices into the line from this end.
    fn point(self, lines: &[Vec<DVec3>], step: usize) -> DVec2 {
        let line = &lines[self.line];
        let index = if self.is_last {
            line.len() - 1 - step
        } else {
            step
        };
        line[index].truncate()
    }

    /// From this end to the first vertex that is over `length` away, or to the other end.
    fn inward(self, lines: &[Vec<DVec3>], length: f64) -> DVec2 {
        let mut inward = DVec2::ZERO;
        for step in 0..lines[self.line].len() {
            inward = self.point(lines, step) - self.point(lines, 0);
            if inward.length() > length {
                break;
            }
        }
        inward
    }
}

/// Two ends that meet, and the angle by which one line turns into the other.
struct Meeting {
    ends: [End; 2],
    turn: f64,
}

/// Runs of lines whose ends meet within `reach`: each line's index, and whether it runs backwards.
///
/// Where several meet, as at a turnout, those that `are_alike` and then those that run on most
/// nearly straight are joined. No line may be empty.
pub fn join(
    lines: &[Vec<DVec3>],
    reach: f64,
    are_alike: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<(usize, bool)>> {
    let mut meetings = meetings(lines, reach);
    let differ = |meeting: &Meeting| !are_alike(meeting.ends[0].line, meeting.ends[1].line);
    meetings.sort_by(|a, b| {
        differ(a)
            .cmp(&differ(b))
            .then(a.turn.total_cmp(&b.turn))
            .then(a.ends.cmp(&b.ends))
    });
    let mut partners = BTreeMap::new();
    for Meeting { ends: [a, b], .. } in meetings {
        if !partners.contains_key(&a) && !partners.contains_key(&b) {
            partners.insert(a, b);
            partners.insert(b, a);
        }
    }

    let mut used = vec![false; lines.len()];
    let mut runs = Vec::new();
    for line in 0..lines.len() {
        if used[line] {
            continue;
        }
        // A run goes the way that its first line in the file does.
        let [start, _] = End::both(line);
        let ahead = walk(Some(start), &partners, &mut used);
        let behind = walk(partners.get(&start).copied(), &partners, &mut used);
        let reversed = behind
            .into_iter()
            .rev()
            .map(|(line, backwards)| (line, !backwards));
        runs.push(reversed.chain(ahead).collect());
    }
    runs
}

fn meetings(lines: &[Vec<DVec3>], reach: f64) -> Vec<Meeting> {
    let ends = (0..lines.len()).flat_map(End::both);
    let place = |end: End| end.point(lines, 0).to_array();
    let inward = |end: End| end.inward(lines, DIRECTION_REACHES * reach);
    let index = RTree::bulk_load(
        ends.clone()
            .map(|end| GeomWithData::new(place(end), end))
            .collect(),
    );

    let mut meetings = Vec::new();
    for end in ends {
        let near = index.locate_within_distance(place(end), reach * reach);
        let later = near
            .map(|other| other.data)
            .filter(|other| other.line > end.line);
        for other in later.take(MAX_NEIGHBOURS) {
            let turn = inward(end).angle_to(-inward(other)).abs();
            if turn < MAX_TURN {
                meetings.push(Meeting {
                    ends: [end, other],
                    turn,
                });
            }
        }
    }
    meetings
}

/// The unused lines that follow one another from `entry` on.
fn walk(
    mut entry: Option<End>,
    partners: &BTreeMap<End, End>,
    used: &mut [bool],
) -> Vec<(usize, bool)> {
    let mut run = Vec::new();
    while let Some(end) = entry
        && !used[end.line]
    {
        used[end.line] = true;
        run.push((end.line, end.is_last));
        entry = partners.get(&end.opposite()).copied();
    }
    run
}
