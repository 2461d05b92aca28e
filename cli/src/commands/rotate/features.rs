//! Moves a record's features along with its letters, so that each reads the same letters as before.

use circpm::Strand;
use circpm_cli::input::{Feature, Location, Part};

use super::Turn;

/// The features of a record of `len` letters after `turn`: the source first, and then in order of their starts.
pub(super) fn turned(features: &[Feature], len: usize, turn: Turn) -> Vec<Feature> {
    if turn == Turn::NONE {
        return features.to_vec();
    }
    let turned_feature = |Feature { kind, location, qualifiers }: &Feature| Feature {
        kind: kind.clone(),
        location: turned_location(location, len, turn),
        qualifiers: qualifiers.clone(),
    };
    let mut features: Vec<Feature> = features.iter().map(turned_feature).collect();
    features.sort_by_key(|Feature { kind, location: Location { parts, .. }, .. }| {
        let leftmost = if parts[0].is_reverse { parts.last() } else { parts.first() };
        leftmost.filter(|_| kind != "source").map(|part| part.start)
    });
    features
}

pub(super) fn turned_location(location: &Location, len: usize, turn: Turn) -> Location {
    let mut parts = Vec::new();
    for mut part in rejoined(location, len) {
        if part.remote.is_some() {
            parts.push(part);
            continue;
        }
        let letters = part.end - part.start;
        part.start = (part.start + len - turn.shift) % len;
        if turn.strand == Strand::Reverse {
            part.start = (2 * len - part.start - letters) % len;
            part.is_reverse ^= true;
            (part.is_start_partial, part.is_end_partial) = (part.is_end_partial, part.is_start_partial);
        }
        // A site at the origin comes after the last letter.
        part.start = if letters == 0 && part.start == 0 { len } else { part.start };
        part.end = part.start + letters;
        if part.end <= len {
            parts.push(part);
            continue;
        }
        let tail = Part { end: len, is_end_partial: false, ..part.clone() };
        let head = Part { start: 0, end: part.end - len, is_start_partial: false, ..part };
        parts.extend(if head.is_reverse { [head, tail] } else { [tail, head] });
    }
    Location { parts, is_order: location.is_order }
}

/// The parts, with any two that only the origin keeps apart as one, which ends past `len`.
fn rejoined(location: &Location, len: usize) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    for part in &location.parts {
        let joined = parts.last().filter(|last| last.is_reverse == part.is_reverse).and_then(|last| {
            let (tail, head) = if part.is_reverse { (part, last) } else { (last, part) };
            let meet = tail.end == len && head.start == 0 && tail.start < len && (1..=tail.start).contains(&head.end);
            let is_plain =
                !tail.is_end_partial && !head.is_start_partial && tail.remote.is_none() && head.remote.is_none();
            (meet && is_plain).then(|| Part {
                end: len + head.end,
                is_end_partial: head.is_end_partial,
                ..tail.clone()
            })
        });
        parts.truncate(parts.len() - usize::from(joined.is_some()));
        parts.push(joined.unwrap_or_else(|| part.clone()));
    }
    parts
}
