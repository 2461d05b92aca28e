//! Everything that goes to standard error: notes, warnings, the progress bar and the summary.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is over sooner shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
const BAR_REFRESH: Duration = Duration::from_millis(100);

/// Clones share one terminal.
#[derive(Clone)]
pub struct Console {
    quiet: bool,
    began: Instant,
    bar: ProgressBar,
    done: Arc<AtomicU64>,
    /// A write to the terminal is under way, and holds the bar's lock for as long as the terminal likes.
    is_writing: Arc<AtomicBool>,
}

/// How much work there is, in the unit that [`Console::advance`] counts.
pub enum Work {
    Known(u64),
    /// Bytes from a pipe.
    UnknownBytes,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let bar = ProgressBar::hidden();
        Self { quiet, began: Instant::now(), bar, done: Arc::default(), is_writing: Arc::default() }
    }

    /// Something that the user may like to know, and that `--quiet` drops.
    pub fn note(&self, message: &str) {
        if !self.quiet {
            self.say("", message);
        }
    }

    pub fn warn(&self, message: &str) {
        self.say("warning: ", message);
    }

    pub fn error(&self, message: &str) {
        self.say("error: ", message);
    }

    pub fn summary(&self, what: &str) {
        self.clear_bar();
        self.note(&format!("{what} in {:.2} s", self.began.elapsed().as_secs_f64()));
    }

    fn say(&self, kind: &str, message: &str) {
        // A file name may hold anything, and a terminal obeys control characters.
        let line = format!("circpm: {kind}{}\n", message.replace(char::is_control, "\u{fffd}"));
        // If standard error fails there is nowhere left to say so.
        let _ = self.above_bar(|| io::stderr().write_all(line.as_bytes()));
    }

    /// Runs `write` with the bar off the screen.
    pub fn above_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        self.is_writing.store(true, Ordering::SeqCst);
        let result = self.bar.suspend(write);
        self.is_writing.store(false, Ordering::SeqCst);
        result
    }

    /// Shows a bar, if standard error is a terminal and the work turns out to be long.
    pub fn begin(&self, work: Work) {
        if self.quiet || !io::stderr().is_terminal() {
            return;
        }
        let template = match work {
            Work::Known(total) => {
                self.bar.set_length(total);
                "{elapsed_precise} {wide_bar} {percent:>3}%, {eta} left"
            }
            Work::UnknownBytes => "{elapsed_precise} {spinner} {decimal_bytes}",
        };
        self.bar.set_style(ProgressStyle::with_template(template).expect("both templates are valid"));
        let Self { bar, done, .. } = self.clone();
        // Without a thread there is no bar, and the work goes on.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(BAR_DELAY);
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while !bar.is_finished() {
                bar.update(|state| state.set_pos(done.load(Ordering::Relaxed)));
                std::thread::sleep(BAR_REFRESH);
            }
        });
    }

    pub fn advance(&self, work: u64) {
        self.done.fetch_add(work, Ordering::Relaxed);
    }

    pub fn clear_bar(&self) {
        self.bar.finish_and_clear();
    }

    /// Clears the bar unless that would mean waiting for a blocked write.
    #[cfg(unix)]
    pub fn abandon_bar(&self) {
        if !self.is_writing.load(Ordering::SeqCst) {
            self.clear_bar();
        }
    }
}

/// "1 record", "2,048 records".
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", HumanCount(count), if count == 1 { one } else { many })
}
