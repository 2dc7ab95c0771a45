//! Work on several threads whose result does not depend on their number.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

/// With several jobs for each thread, a slow one does not leave the other threads idle.
const JOBS_PER_THREAD: usize = 8;

/// Threads wait for each other at the end of a batch, so there are about this many batches. The
/// least and the most items in one keep it worth its start, and small beside the whole.
const BATCHES: usize = 50;
const BATCH_SIZES: [usize; 2] = [1024, 8192];

/// Freeing this many items takes less time than starting a thread.
const FEW_ITEMS: usize = 1000;

/// Runs `shared` on the pool while this thread runs `own`, which may use what cannot leave the
/// thread.
pub fn overlap<A: Send, B>(shared: impl FnOnce() -> A + Send, own: impl FnOnce() -> B) -> (A, B) {
    if rayon::current_num_threads() == 1 {
        return (shared(), own());
    }
    let mut result = None;
    let own = rayon::in_place_scope(|scope| {
        scope.spawn(|_| result = Some(shared()));
        own()
    });
    (result.expect("a scope ends after its jobs"), own)
}

/// Writes the text that `print` gives for each of `count` items, in order. Each job takes `step`
/// items.
pub fn write_each(
    sink: &mut dyn Write,
    (count, step): (usize, usize),
    print: impl Fn(usize, &mut String) + Sync,
) -> io::Result<()> {
    let fill = |text: &mut String, items: Range<usize>| {
        text.clear();
        for index in items {
            print(index, text);
        }
    };
    if count <= step {
        let mut text = String::new();
        fill(&mut text, 0..count);
        return sink.write_all(text.as_bytes());
    }
    let jobs = JOBS_PER_THREAD * rayon::current_num_threads();
    let mut ready = vec![String::new(); jobs];
    let mut next = vec![String::new(); jobs];
    // The last round has nothing left to print, and only writes.
    for first in (0..count + jobs * step).step_by(jobs * step) {
        let items = |job: usize| first + job * step..count.min(first + (job + 1) * step);
        let ((), written) = overlap(
            || {
                next.par_iter_mut()
                    .enumerate()
                    .for_each(|(job, text)| fill(text, items(job)))
            },
            || {
                ready
                    .iter()
                    .try_for_each(|text| sink.write_all(text.as_bytes()))
            },
        );
        written?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
}

/// Gives `take` what `make` makes of each item, in order. The pool makes one batch while this thread
/// takes the one before, so no more than two are held.
pub fn in_batches<I: Send, T: Send, E>(
    items: Vec<I>,
    make: impl Fn(I) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    // A file with one feature on each line would otherwise wake a thread for each.
    if items.len() == 1 {
        return items.into_iter().map(make).try_for_each(take);
    }
    let size = (items.len() / BATCHES).clamp(BATCH_SIZES[0], BATCH_SIZES[1]);
    let mut items = items.into_iter();
    let mut ready = Vec::new();
    while items.len() > 0 {
        let batch: Vec<I> = items.by_ref().take(size).collect();
        // One item may cost as much as a thousand others, so a thread takes one at a time.
        let make_batch = || batch.into_par_iter().with_max_len(1).map(&make).collect();
        let (made, taken) = overlap(make_batch, || ready.drain(..).try_for_each(&mut take));
        taken?;
        ready = made;
    }
    ready.into_iter().try_for_each(take)
}

/// Frees the items without waiting. For a large model that takes as long as making them did.
pub fn discard<T: Send + 'static>(items: Vec<T>) {
    if items.len() > FEW_ITEMS {
        rayon::spawn(move || drop(items));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_keep_their_order_and_stop_at_an_error() {
        let mut taken = Vec::new();
        let take = |double| {
            taken.push(double);
            if double < 5000 { Ok(()) } else { Err(double) }
        };
        let result = in_batches((0..4000).collect(), |number| 2 * number, take);
        assert_eq!(result, Err(5000));
        assert_eq!(taken, (0..=5000).step_by(2).collect::<Vec<_>>());
    }

    #[test]
    fn items_are_written_once_and_in_order() {
        for count in [0, 3, 4, 48, 1000] {
            let mut bytes = Vec::new();
            write_each(&mut bytes, (count, 3), |index, text| {
                *text += &format!("{index} ")
            })
            .unwrap();
            assert_eq!(
                bytes,
                (0..count)
                    .map(|index| format!("{index} "))
                    .collect::<String>()
                    .as_bytes()
            );
        }
    }
}
