//! Moves a record's features along with its letters, so that each reads the same letters as before.

use circpm::Strand;
use circpm_cli::input::{Feature, Location, Part, Qualifier};

use super::Turn;

/// The features of a record of `len` letters after `turn`: the source first, and then in order of their starts.
pub(super) fn turned(features: &[Feature], len: usize, turn: Turn) -> Vec<Feature> {
    if turn == Turn::NONE {
        return features.to_vec();
    }
    let turned_feature = |Feature { kind, location, qualifiers }: &Feature| Feature {
        kind: kind.clone(),
        location: turned_location(location, len, turn),
        qualifiers: qualifiers.iter().map(|qualifier| turned_qualifier(qualifier, len, turn)).collect(),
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

/// A few qualifiers hold positions or a direction of their own.
fn turned_qualifier(qualifier: &Qualifier, len: usize, turn: Turn) -> Qualifier {
    let moved =
        |notation: &str| Some(turned_location(&Location::from_notation(&notation.replace(' ', ""), len)?, len, turn));
    let new_value = |value: &str| match qualifier.key.as_str() {
        "transl_except" | "anticodon" => {
            let (notation, rest) = value.strip_prefix("(pos:")?.split_once("aa:")?;
            Some(format!("(pos:{},aa:{rest}", moved(notation.trim_end_matches([',', ' ']))?))
        }
        // These are bare ranges, whatever the strand.
        "rpt_unit_range" | "tag_peptide" => {
            Some(ranges(&moved(value)?).map(|(first, last)| format!("{first}..{last}")).collect::<Vec<_>>().join(","))
        }
        "direction" if turn.strand == Strand::Reverse => match value.to_ascii_uppercase().as_str() {
            "LEFT" => Some("RIGHT".into()),
            "RIGHT" => Some("LEFT".into()),
            _ => None,
        },
        _ => None,
    };
    let value = qualifier.value.as_deref().map(|value| new_value(value).unwrap_or_else(|| value.into()));
    Qualifier { key: qualifier.key.clone(), value, is_quoted: qualifier.is_quoted }
}

/// The first and last letter of each part, counted from 1.
pub(super) fn ranges(location: &Location) -> impl Iterator<Item = (usize, usize)> {
    location.parts.iter().map(|part| (part.start + 1, part.end))
}
