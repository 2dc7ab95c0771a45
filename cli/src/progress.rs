//! The line that shows a long conversion's progress on a terminal.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use chainage::{Progress, Step};
use indicatif::{HumanBytes, ProgressBar};

use crate::console::Console;

/// A shorter conversion shows nothing.
const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(200);

/// Does `work`, and meanwhile shows its `progress`.
pub(crate) fn shown<T>(progress: &Progress, console: &Console, work: impl FnOnce() -> T) -> T {
    if console.quiet || !std::io::stderr().is_terminal() {
        return work();
    }
    let start = Instant::now();
    let (working, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let line = ProgressBar::new_spinner();
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if start.elapsed() >= PATIENCE {
                    line.set_message(format!(
                        "{}, {} s",
                        words(progress),
                        start.elapsed().as_secs()
                    ));
                    line.tick();
                }
            }
            line.finish_and_clear();
        });
        let _until_done = working;
        work()
    })
}

fn words(progress: &Progress) -> String {
    match (progress.step(), progress.bytes_written()) {
        (Step::Reading, _) => "reading".to_owned(),
        (Step::Writing, 0) => "writing".to_owned(),
        (Step::Writing, bytes) => format!("writing, {} so far", HumanBytes(bytes)),
        (Step::Verifying, _) => "verifying".to_owned(),
        _ => "preparing".to_owned(),
    }
}
