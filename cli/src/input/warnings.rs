//! What the user must hear of an input that could be read.

use super::Batch;

/// A file whose every record has the same fault must not flood the terminal.
const MAX_WARNINGS: usize = 10;

#[derive(Default)]
pub(super) struct Warnings {
    waiting: Vec<String>,
    count: usize,
    said_once: Vec<&'static str>,
}

impl Warnings {
    /// A warning about the record of `batch` that has begun.
    pub(super) fn add(&mut self, batch: &Batch, message: &str) {
        self.add_for_file(format!("record '{}': {message}", batch.open_name()));
    }

    /// As [`Self::add`], for the first record with a fault that is likely the whole file's.
    pub(super) fn add_once(&mut self, batch: &Batch, message: &'static str) {
        if !self.said_once.contains(&message) {
            self.said_once.push(message);
            self.add(batch, message);
        }
    }

    pub(super) fn add_for_file(&mut self, message: String) {
        self.count += 1;
        if self.count <= MAX_WARNINGS {
            self.waiting.push(message);
        } else if self.count == MAX_WARNINGS + 1 {
            self.waiting.push("further warnings about this file are not shown".into());
        }
    }

    pub(super) fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.waiting)
    }
}
