//! Joining lines that meet end to end.

use chainage_model::DVec3;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// A line goes on into another if it turns by less than this many radians.
const MAX_TURN: f64 = 0.5;

/// Runs of lines whose ends meet within `reach`: each line's index, and whether it runs backwards.
///
/// Where several meet, as at a turnout, those that `are_alike` and then those that run on most nearly
/// straight are joined. No line may be empty.
pub fn join(
    lines: &[Vec<DVec3>],
    reach: f64,
    are_alike: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<(usize, bool)>> {
    // End 2i is the start of line i, and 2i + 1 its end.
    let place = |end: usize| lines[end / 2][(end % 2) * (lines[end / 2].len() - 1)].truncate();
    let inward = |end: usize| {
        let (line, mut found) = (&lines[end / 2], place(end));
        for step in 0..line.len() {
            found = line[if end.is_multiple_of(2) {
                step
            } else {
                line.len() - 1 - step
            }]
            .truncate();
            if found.distance(place(end)) > 10.0 * reach {
                break;
            }
        }
        found - place(end)
    };
    let ends = RTree::bulk_load(
        (0..2 * lines.len())
            .map(|end| GeomWithData::new(place(end).to_array(), end))
            .collect(),
    );
    let mut pairs = Vec::new();
    for end in 0..2 * lines.len() {
        let others = ends
            .locate_within_distance(place(end).to_array(), reach * reach)
            .map(|other| other.data)
            .filter(|other| other / 2 > end / 2)
            .take(20);
        pairs.extend(
            others
                .map(|other| (inward(end).angle_to(-inward(other)).abs(), end, other))
                .filter(|(turn, ..)| *turn < MAX_TURN),
        );
    }
    let differ = |(_, a, b): &(f64, usize, usize)| !are_alike(a / 2, b / 2);
    pairs.sort_by(|a, b| {
        differ(a)
            .cmp(&differ(b))
            .then(a.0.total_cmp(&b.0))
            .then((a.1, a.2).cmp(&(b.1, b.2)))
    });
    let mut partner = vec![None; 2 * lines.len()];
    for (_, a, b) in pairs {
        if partner[a].or(partner[b]).is_none() {
            (partner[a], partner[b]) = (Some(b), Some(a));
        }
    }
    let (mut used, mut runs) = (vec![false; lines.len()], Vec::new());
    for first in 0..lines.len() {
        // A run goes the way that its first line in the file does.
        let mut walk = |from: Option<usize>| {
            let (mut run, mut entry) = (Vec::new(), from);
            while let Some(end) = entry.filter(|end| !std::mem::replace(&mut used[end / 2], true)) {
                run.push((end / 2, end % 2 == 1));
                entry = partner[end ^ 1];
            }
            run
        };
        let (ahead, behind) = (walk(Some(2 * first)), walk(partner[2 * first]));
        runs.extend((!ahead.is_empty()).then(|| {
            behind
                .into_iter()
                .rev()
                .map(|(line, backwards)| (line, !backwards))
                .chain(ahead)
                .collect()
        }));
    }
    runs
}
