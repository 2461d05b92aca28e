//! Assembly graphs, in GFA 1 or 2. Each segment is a record.
//!
//! A circle is a segment whose only link leads from its end to its own start, and it is given without the letters
//! that overlap there. Links may come after all segments, so the whole graph is in memory before the first record.

use std::collections::{HashMap, VecDeque};

use super::looks::stray_record;
use super::text::printable;
use super::{Batch, InputError, Reader, Result, Topology};

#[derive(Default)]
pub(super) struct Graph {
    segments: VecDeque<Segment>,
    /// For each segment that has links: the overlap with itself, if they say nothing else.
    loops: HashMap<Vec<u8>, Option<usize>>,
}

struct Segment {
    name: Vec<u8>,
    letters: Vec<u8>,
    line: u64,
}

impl Graph {
    /// `None` if a line that matters lacks a field.
    fn add(&mut self, text: &[u8], line: u64) -> Option<()> {
        let fields: Vec<&[u8]> =
            text.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty()).take(8).collect();
        let is_number = |field: &[u8]| field.iter().all(u8::is_ascii_digit);
        let mut add_segment = |name: &[u8], letters: &[u8]| {
            self.segments.push_back(Segment { name: name.into(), letters: letters.into(), line });
        };
        match fields[..] {
            [b"S", name, len, letters, ..] if is_number(len) => add_segment(name, letters),
            [b"S", name, letters, ..] => add_segment(name, letters),
            [b"L", from, from_sign @ (b"+" | b"-"), to, to_sign @ (b"+" | b"-"), cigar, ..] => {
                let is_loop = from == to && from_sign == to_sign;
                self.link([from, to], if is_loop { Some(overlap(cigar, from_sign == b"+")?) } else { None });
            }
            // A jump has a gap of unknown letters.
            [b"J", from, _, to, ..] => self.link([from, to], None),
            [b"E", _, from, to, from_start, from_end, to_start, to_end] => {
                let overlap = match (from_start, to_start) {
                    _ if from != to => None,
                    (_, b"0") if from_end.ends_with(b"$") => Some(number(from_end)?.checked_sub(number(from_start)?)?),
                    (b"0", _) if to_end.ends_with(b"$") => Some(number(to_end)?.checked_sub(number(to_start)?)?),
                    _ => None,
                };
                self.link([from.split_last()?.1, to.split_last()?.1], overlap);
            }
            [b"S" | b"L" | b"J" | b"E", ..] => return None,
            [[b'A'..=b'Z' | b'a'..=b'z'], ..] => {}
            _ => return None,
        }
        Some(())
    }

    fn link(&mut self, ends: [&[u8]; 2], overlap: Option<usize>) {
        for name in ends {
            // A link is often listed once for each strand.
            let known = self.loops.entry(name.into()).or_insert(overlap);
            *known = overlap.and(*known);
        }
    }
}

/// A position, which has a `$` if it is a segment's end.
fn number(field: &[u8]) -> Option<usize> {
    str::from_utf8(field).ok()?.trim_end_matches('$').parse().ok()
}

/// How many letters at the segment's end a loop's `cigar` covers. That end is its reference if the loop `is_forward`.
fn overlap(cigar: &[u8], is_forward: bool) -> Option<usize> {
    if cigar == b"*" {
        return Some(0);
    }
    cigar.split_inclusive(|byte| !byte.is_ascii_digit()).try_fold(0, |sum: usize, run| {
        let (operation, len) = run.split_last()?;
        let covers = match operation {
            b'M' | b'=' | b'X' => true,
            b'D' | b'N' => is_forward,
            b'I' | b'S' => !is_forward,
            _ => return None,
        };
        sum.checked_add(number(len)? * usize::from(covers))
    })
}

impl Reader<'_> {
    /// Reads the whole file, and says if it has a segment.
    pub(super) fn gfa_graph(&mut self) -> Result<bool> {
        while self.source.skip_blanks(|byte| matches!(byte, b'#' | b';'))?.is_some() {
            let line = self.source.line();
            self.source.read_line(&mut self.line)?;
            if self.graph.add(&self.line, line).is_none() {
                let cause =
                    stray_record(&self.line).unwrap_or("this is no whole GFA line; is the file cut short?".into());
                return Err(InputError::at(line, cause));
            }
        }
        let mut unknown = self.graph.loops.clone();
        self.graph.segments.iter().for_each(|segment| _ = unknown.remove(&segment.name));
        if let Some(name) = unknown.keys().min() {
            let name = printable(name);
            self.warnings
                .add_for_file(format!("a link names the segment '{name}', which is missing; is the file cut short?"));
        }
        Ok(!self.graph.segments.is_empty())
    }

    /// Gives the next segment, and says if more follow.
    pub(super) fn gfa_segment(&mut self, batch: &mut Batch) -> Result<bool> {
        let Some(Segment { name, letters, line }) = self.graph.segments.pop_front() else { return Ok(false) };
        batch.begin_record(&name, self.records);
        if letters == b"*" {
            return Err(InputError::at(
                line,
                "the segment has no sequence; use the GFA file that has them, not 'noseq'",
            ));
        }
        let overlap = self.graph.loops.get(&name).copied().flatten();
        let Some(len) = letters.len().checked_sub(overlap.unwrap_or(0)).filter(|&len| len > 0) else {
            return Err(InputError::at(line, "the segment's overlap with itself is not shorter than the segment"));
        };
        batch.add_letters(&letters[..len]).map_err(|error| error.within(None, Some(line)))?;
        if overlap.is_some() {
            batch.mark(Topology::Circular);
        } else if batch.open_topology() == Topology::Unmarked {
            batch.mark(Topology::Linear);
        }
        self.end_record(batch);
        Ok(!self.graph.segments.is_empty())
    }
}
