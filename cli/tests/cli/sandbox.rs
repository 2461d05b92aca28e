//! A scratch directory to run the binary in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use circpm_testkit::inputs::noise;
use fastrand::Rng;
use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_circpm");

pub(crate) fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub(crate) struct Sandbox(TempDir);

pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn files(&self) -> Vec<String> {
        let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
        let mut names: Vec<String> = fs::read_dir(&self.0).unwrap().map(name).collect();
        names.sort();
        names
    }

    pub(crate) fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `arguments` are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments.split(' '));
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Outcome {
        finish(&mut self.command(arguments), b"")
    }
}

/// Runs the binary on standard input.
pub(crate) fn piped(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    finish(&mut Sandbox::with(&[]).command(arguments), input.as_ref())
}

pub(crate) fn finish(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.spawn().unwrap();
    let stdin = child.stdin.take();
    let output = std::thread::scope(|scope| {
        // A call that is refused does not read its input.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

impl Outcome {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub(crate) fn ok(&self) -> &str {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        &self.stdout
    }

    /// Its lines, with spaces for tabs. No cell holds a space.
    #[track_caller]
    pub(crate) fn lines(&self) -> Vec<String> {
        assert!(!self.ok().contains(' '), "{}", self.stdout);
        self.stdout.lines().map(|line| line.replace('\t', " ")).collect()
    }

    /// The lines below the header.
    #[track_caller]
    pub(crate) fn rows(&self) -> Vec<String> {
        self.lines().split_off(1)
    }

    #[track_caller]
    pub(crate) fn says(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "no {words:?} in: {}", self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn fails(&self, status: i32, words: &str) {
        assert_eq!(self.says(words).status, Some(status), "{}", self.stderr);
    }
}

pub(crate) fn dna(seed: u64, len: usize) -> String {
    String::from_utf8(noise(&mut Rng::with_seed(seed), len, b"ACGT")).unwrap()
}

pub(crate) fn rotated(letters: &str, shift: usize) -> String {
    [&letters[shift..], &letters[..shift]].concat()
}

pub(crate) fn flipped(letters: &str) -> String {
    letters.chars().rev().map(|letter| char::from(b"TGCAtgca"["ACGTacgt".find(letter).unwrap()])).collect()
}

/// With other bases at `positions`.
pub(crate) fn substituted(letters: &str, positions: &[usize]) -> String {
    let letter = |index| {
        if positions.contains(&index) { flipped(&letters[index..=index]) } else { letters[index..=index].into() }
    };
    (0..letters.len()).map(letter).collect()
}
