//! Stopping early: on Ctrl-C, on SIGTERM, or when one thread has failed and the others' work is of no use.
//!
//! The library's interrupt callback calls [`poll`], so a long call returns and unfinished files are removed
//! on the way out. A thread that waits for input cannot poll; then the signal's own thread cleans up.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use crate::console::Console;

static REQUESTED: AtomicBool = AtomicBool::new(false);
/// The signal that came, or 0. The handler itself sets it: Ctrl-C also ends a piped input, which must not pass for
/// complete in the time that a thread takes to wake.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub fn request() {
    REQUESTED.store(true, Ordering::SeqCst);
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed) || SIGNAL.load(Ordering::SeqCst) != 0
}

/// The answer to the library's interrupt callback.
pub fn poll() -> ControlFlow<()> {
    if is_requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

/// Has `path` removed, if it is still there, when a signal ends the process.
pub fn remove_on_signal(path: &Path) {
    temporary_files().push(path.into());
}

fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// If a signal has come, dies of it, so that a shell loop around this process stops too.
pub fn obey_signal() {
    let signal = SIGNAL.load(Ordering::SeqCst);
    if signal != 0 {
        for path in temporary_files().iter() {
            let _ = std::fs::remove_file(path);
        }
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
}

/// SIGHUP is left alone, since a handler would undo `nohup`.
#[cfg(unix)]
pub fn watch_signals(console: &Console) {
    use signal_hook::consts::{SIGINT, SIGTERM};

    /// Longer than the library takes to notice an interrupt, and still prompt for a person.
    const GRACE: std::time::Duration = std::time::Duration::from_millis(250);

    let console = console.clone();
    let (installed, wait) = std::sync::mpsc::channel::<()>();
    // The thread installs the handlers itself: if it cannot start, signals keep their default effect.
    let _ = std::thread::Builder::new().spawn(move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
        }
        drop(installed);
        if let Some(signal) = signals.forever().next() {
            // In case it came before the flag was registered.
            SIGNAL.store(signal as usize, Ordering::SeqCst);
            // On a thread of its own, since a terminal that is stopped would keep it waiting.
            let _ = std::thread::Builder::new().spawn(move || console.clear_bar());
            std::thread::sleep(GRACE);
            obey_signal();
        }
    });
    let _ = wait.recv();
}

#[cfg(not(unix))]
pub fn watch_signals(_: &Console) {}
