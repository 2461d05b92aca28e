//! Everything that goes to standard error: notes, warnings, the progress bar and the summary.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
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
    /// Held during each write to the terminal, which lasts as long as the terminal likes.
    screen: Arc<Mutex<()>>,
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
        Self { quiet, began: Instant::now(), bar, done: Arc::default(), screen: Arc::default() }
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
        self.redraw(|bar| bar.suspend(write))
    }

    /// indicatif leaves the cursor at the right edge, where the terminal's echo of `^C` wraps to a new line, and then
    /// clears that line instead of the bar's. So the cursor goes back to the left after each drawing.
    fn redraw<T>(&self, draw: impl FnOnce(&ProgressBar) -> T) -> T {
        let _screen = self.screen.lock().unwrap_or_else(PoisonError::into_inner);
        let result = draw(&self.bar);
        if !self.bar.is_hidden() && !self.bar.is_finished() {
            let _ = io::stderr().write_all(b"\r");
        }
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
        let console = self.clone();
        // Without a thread there is no bar, and the work goes on.
        let _ = std::thread::Builder::new().spawn(move || {
            std::thread::sleep(BAR_DELAY);
            console.bar.set_draw_target(ProgressDrawTarget::stderr());
            while !console.bar.is_finished() {
                console.redraw(|bar| bar.update(|state| state.set_pos(console.done.load(Ordering::Relaxed))));
                std::thread::sleep(BAR_REFRESH);
            }
        });
    }

    pub fn advance(&self, work: u64) {
        self.done.fetch_add(work, Ordering::Relaxed);
    }

    pub fn clear_bar(&self) {
        self.redraw(ProgressBar::finish_and_clear);
    }
}

/// "1 record", "2,048 records".
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", HumanCount(count), if count == 1 { one } else { many })
}
