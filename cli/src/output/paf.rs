//! PAF, in which every row is true for the pattern and the text as they are in their files.
//!
//! A match runs over the pattern's end unless its rotation is 0, and may run over the text's. It is cut at both:
//!
//! ```text
//! pattern  AAAACCCCGT, rotation 4    4 CCCCGT 10 | 0 AAAA 4
//! text     TTCCCCGTAAAATT            2 CCCCGT  8 | 8 AAAA 12
//! ```

use std::ops::Range;

use circpm::{Match, Operation, Strand};

use super::table::Cell::{Number, Text};
use super::table::tab_separated;
use super::{Hit, Lines, sign};

/// PAF's "no mapping quality".
const NO_QUALITY: u64 = 255;

/// A stretch of an alignment that crosses neither sequence's end. Both spans count along the alignment.
struct Part {
    pattern: Range<u64>,
    text: Range<u64>,
    runs: Vec<(Operation, u64)>,
}

/// One row for each part of `hit`, in the order of the alignment.
pub fn write(out: &mut Lines, hit: &Hit, runs: &[(Operation, usize)]) {
    let Match { start, rotation, distance, strand, pattern: pattern_index, .. } = hit.found;
    let (m, n) = (hit.pattern.letters.len() as u64, hit.text.letters.len() as u64);
    // On the reverse strand the alignment reads the pattern's reverse complement.
    let shift = if strand == Strand::Forward { rotation } else { (m - rotation) % m };
    let match_id = format!("{}.{start}{}{pattern_index}", hit.text.index, sign(strand));
    for Part { pattern, text, runs } in parts(runs, [shift, start], [m, n]) {
        let pattern = if strand == Strand::Forward { pattern } else { m - pattern.end..m - pattern.start };
        let columns: u64 = runs.iter().map(|run| run.1).sum();
        let equal: u64 = runs.iter().filter(|run| run.0 == Operation::Equal).map(|run| run.1).sum();
        let cigar: String = runs.iter().map(|&(operation, len)| format!("{len}{}", letter(operation))).collect();
        let tags = format!("NM:i:{}\tcg:Z:{cigar}\tro:i:{rotation}\ttp:A:P", columns - equal);
        let (ties, file) =
            (format!("mi:Z:{match_id}\ted:i:{distance}"), hit.text.file.map(|file| format!("fn:Z:{file}")));
        let query =
            [Text(&hit.pattern.name), Number(m), Number(pattern.start), Number(pattern.end), Text(sign(strand))];
        let target = [Text(hit.text.name), Number(n), Number(text.start), Number(text.end)];
        let rest = [Number(equal), Number(columns), Number(NO_QUALITY), Text(&tags), Text(&ties)];
        let cells = query.into_iter().chain(target).chain(rest).chain(file.as_deref().map(Text));
        out.add(text, |bytes| tab_separated(bytes, cells));
    }
}

fn letter(operation: Operation) -> char {
    match operation {
        Operation::Equal => '=',
        Operation::Insertion => 'I',
        Operation::Deletion => 'D',
        _ => 'X',
    }
}

/// Cuts an alignment that begins at `position` in two circles of lengths `m` and `n`. A part that is only a gap has
/// no letters of one of them, and is left out.
fn parts(runs: &[(Operation, usize)], position: [u64; 2], [m, n]: [u64; 2]) -> Vec<Part> {
    let opened = |i: u64, j: u64| Part { pattern: i % m..i % m, text: j % n..j % n, runs: Vec::new() };
    let (mut parts, mut part) = (Vec::new(), opened(position[0], position[1]));
    for &(operation, len) in runs {
        let (in_pattern, in_text) = (operation != Operation::Deletion, operation != Operation::Insertion);
        let mut left = len as u64;
        while left > 0 {
            let room = |is_used: bool, room: u64| if is_used { room } else { u64::MAX };
            let len = left.min(room(in_pattern, m - part.pattern.end)).min(room(in_text, n - part.text.end));
            if len == 0 {
                let next = opened(part.pattern.end, part.text.end);
                parts.push(std::mem::replace(&mut part, next));
                continue;
            }
            part.runs.push((operation, len));
            part.pattern.end += u64::from(in_pattern) * len;
            part.text.end += u64::from(in_text) * len;
            left -= len;
        }
    }
    parts.push(part);
    parts.retain(|part| !part.pattern.is_empty() && !part.text.is_empty());
    parts
}
