//! Pipes, devices, links and signals.

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{BINARY, Sandbox, dna, finish};

/// Far more output than a pipe holds.
fn many_hits() -> Sandbox {
    let records: String = (0..40).map(|index| format!(">t{index}\n{}\n", "A".repeat(30_000))).collect();
    Sandbox::with(&[("t", &records)])
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = many_hits();
    for call in
        ["search -p AA --report matches t -t 1", "search -p AA --report matches t -t 4", "rotate -q --canonical t"]
    {
        let mut child = sandbox.command(call).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{call}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let sandbox = many_hits();
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for call in ["search -p AA t", "rotate --canonical t", "profile -p AA t", "man"] {
        finish(sandbox.command(call).stdout(full()), b"").fails(1, "cannot write standard output: No space left");
    }
    // A limit on the size of files stands in for a disk that fills up halfway.
    let script = format!("trap '' XFSZ; ulimit -f 8; exec '{BINARY}' search -p AA --report matches t -o out");
    finish(sandbox.program("sh").args(["-c", &script]), b"").fails(1, "cannot write out");
    assert_eq!(sandbox.files(), ["t"]);
}

#[test]
fn output_follows_links_keeps_permissions_and_fills_named_pipes() {
    let sandbox = Sandbox::with(&[("t", ">t\nCA\n"), ("private", "")]);
    fs::set_permissions(sandbox.path("private"), Permissions::from_mode(0o640)).unwrap();
    symlink("private", sandbox.path("link")).unwrap();
    sandbox.run("rotate --canonical t -o link").ok();
    sandbox.run("rotate --canonical t -o new").ok();
    let mode = |name| fs::metadata(sandbox.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((sandbox.read("private"), mode("private"), mode("new")), (">t\nAC\n".into(), 0o640, mode("t")));
    assert!(sandbox.path("link").is_symlink());

    finish(sandbox.program("mkfifo").arg("pipe"), b"").ok();
    let mut child = sandbox.command("rotate --canonical t -o pipe").spawn().unwrap();
    assert_eq!(sandbox.read("pipe"), ">t\nAC\n");
    assert!(child.wait().unwrap().success());
}

fn wait_until_writing(sandbox: &Sandbox, child: &mut Child) {
    while !sandbox.files().iter().any(|name| name.ends_with(".tmp")) {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it could be interrupted");
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[test]
fn a_signal_ends_work_or_waiting_and_leaves_no_file() {
    let sandbox = Sandbox::with(&[("a", &dna(1, 400_000)), ("b", &dna(2, 400_000))]);
    for (call, signal) in [("distance a b -o out", Signal::INT), ("search -p ACGT - -o out", Signal::TERM)] {
        let mut child = sandbox.command(call).spawn().unwrap();
        wait_until_writing(&sandbox, &mut child);
        // Held open, so that only the signal can end the wait for input.
        let _stdin = child.stdin.take();
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!(sandbox.files(), ["a", "b"]);
    }
}

/// Ctrl-C also kills the program before the pipe, so the input ends at the same moment.
#[test]
fn input_that_ends_with_a_signal_is_not_complete() {
    let sandbox = Sandbox::with(&[]);
    for _ in 0..30 {
        let mut child = sandbox.command("search -p ACGT -t 1 - -o out").spawn().unwrap();
        wait_until_writing(&sandbox, &mut child);
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stderr[..]), (Some(Signal::INT.as_raw()), &b""[..]));
        assert_eq!(sandbox.files(), [""; 0]);
    }
}
