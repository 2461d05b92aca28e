//! Progress and colour, on a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};

use crate::sandbox::Sandbox;

/// What indicatif assumes of a terminal that has no size.
const COLUMNS: usize = 80;
const CLEAR_LINE: &str = "\x1b[2K";
/// How the bar begins.
const BAR: &str = "00:00:0";

struct Terminal {
    controller: File,
    shown: String,
}

impl Terminal {
    /// Starts a search that is long for as long as its input does not come, and waits for its bar.
    fn with_search(sandbox: &Sandbox) -> (Self, Child) {
        let controller = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&controller).unwrap();
        let name = pty::ptsname(&controller, Vec::new()).unwrap().into_string().unwrap();
        let screen = || File::options().write(true).open(&name).unwrap();
        let call = "search -p GATTACA --format pretty -";
        let child = sandbox.command(call).env("TERM", "xterm").stdout(screen()).stderr(screen()).spawn().unwrap();
        let mut terminal = Self { controller: controller.into(), shown: String::new() };
        terminal.wait_for(BAR);
        (terminal, child)
    }

    /// False once the program has ended.
    fn read(&mut self) -> bool {
        let mut buffer = [0; 1024];
        let len = self.controller.read(&mut buffer).unwrap_or(0);
        self.shown += &String::from_utf8_lossy(&buffer[..len]);
        len > 0
    }

    fn wait_for(&mut self, words: &str) {
        while !self.shown.contains(words) {
            assert!(self.read(), "no {words:?} in {:?}", self.shown);
        }
    }
}

/// What stays on the screen after `output`, with long lines wrapped.
fn rendered(output: &str) -> String {
    let (mut rows, mut row, mut column) = (String::new(), [' '; COLUMNS], 0);
    for character in output.replace(CLEAR_LINE, "\0").chars() {
        if character == '\n' || (column == COLUMNS && !character.is_control()) {
            rows.extend(std::mem::replace(&mut row, [' '; COLUMNS]));
            column = 0;
        }
        match character {
            '\0' => row.fill(' '),
            '\r' | '\n' => column = 0,
            _ => (row[column], column) = (character, column + 1),
        }
    }
    rows + &String::from_iter(row)
}

#[test]
fn a_terminal_gets_progress_and_colour() {
    let sandbox = Sandbox::with(&[]);
    let (mut terminal, mut child) = Terminal::with_search(&sandbox);
    child.stdin.take().unwrap().write_all(b"GATTACA").unwrap();
    terminal.wait_for("\x1b[1mstdin:0-7");
    terminal.wait_for("found 1 locus");
    assert!(child.wait().unwrap().success());
    assert!(!rendered(&terminal.shown).contains(BAR), "{:?}", terminal.shown);
}

#[test]
fn ctrl_c_leaves_no_bar() {
    let sandbox = Sandbox::with(&[]);
    let (mut terminal, mut child) = Terminal::with_search(&sandbox);
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    while terminal.read() {}
    assert!(!child.wait().unwrap().success());
    // A key press would be echoed where the cursor rests, just before the bar is cleared for the last time.
    let (before, after) = terminal.shown.rsplit_once(&format!("\r{CLEAR_LINE}")).unwrap();
    let screen = rendered(&format!("{before}^C\r{CLEAR_LINE}{after}"));
    assert!(!screen.contains(BAR) && !screen.contains("^C"), "{:?}", terminal.shown);
}
