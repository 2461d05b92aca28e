//! Moves the progress bar while a job runs, and not only when it ends.

use std::cell::RefCell;
use std::ops::ControlFlow;

use circpm::Progress;

use crate::console::Console;
use crate::stop;

/// The running job's part of the progress bar.
struct Share {
    console: Console,
    weight: u64,
    credited: u64,
}

thread_local! {
    /// The library polls on the calling thread, which is how one callback knows each worker's job.
    static SHARE: RefCell<Option<Share>> = const { RefCell::new(None) };
}

/// This thread begins a job that is worth `weight` on the bar.
pub fn begin_job(console: &Console, weight: u64) {
    SHARE.set(Some(Share { console: console.clone(), weight, credited: 0 }));
}

/// Moves the bar to where this thread's job has the `fraction` of it done. Never moves it back.
pub fn credit(fraction: f64) {
    SHARE.with_borrow_mut(|share| {
        if let Some(share) = share {
            let more = ((share.weight as f64 * fraction.min(1.0)) as u64).saturating_sub(share.credited);
            share.credited += more;
            share.console.advance(more);
        }
    });
}

/// The library's interrupt callback for jobs of one long call: moves the bar, and stops on request.
pub fn follow(progress: Progress) -> ControlFlow<()> {
    if progress.total > 0 {
        credit(progress.done as f64 / progress.total as f64);
    }
    stop::poll()
}
