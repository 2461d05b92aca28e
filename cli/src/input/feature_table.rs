//! The feature table of GenBank and EMBL. It is read by its words rather than its columns, since plasmid editors do
//! not keep to those.

use super::annotations::{Feature, Qualifier};
use super::location::{Extent, Location};

/// A feature's kind starts in column 6, and the rest in column 22. A line indented less than this opens a feature.
const KIND_INDENT: usize = 12;

/// The features in the lines of `table`, and a description of each whose location cannot be read or does not fit.
pub(super) fn parse(table: &str, extent: Extent) -> (Vec<Feature>, Vec<String>) {
    let (mut features, mut misfits) = (Vec::new(), Vec::new());
    let mut lines = table.lines().filter(|line| !line.trim().is_empty()).peekable();
    while let Some(line) = lines.next() {
        let (kind, place) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let mut place = place.to_owned();
        // Each is the text from after its `/`.
        let mut qualifiers: Vec<String> = Vec::new();
        let mut is_in_quotes = false;
        while let Some(line) = lines.next_if(|line| continues_feature(line, is_in_quotes)) {
            let line = line.trim();
            match (line.strip_prefix('/').filter(|_| !is_in_quotes), qualifiers.last_mut()) {
                (Some(opening), _) => qualifiers.push(opening.into()),
                (None, Some(open)) if open.starts_with("translation=") => open.push_str(line),
                (None, Some(open)) => open.extend([" ", line]),
                (None, None) => place.push_str(line),
            }
            // Editors leave quotes inside a value undoubled, so only a line's end can close it.
            is_in_quotes = qualifiers
                .last()
                .and_then(|open| open.split_once('='))
                .is_some_and(|(_, value)| value.strip_prefix('"').is_some_and(|text| !is_closed(text)));
        }
        place.retain(|character| !character.is_whitespace());
        match Location::parse(&place, extent) {
            Some(location) => {
                let qualifiers = qualifiers.iter().map(|text| qualifier(text)).collect();
                features.push(Feature { kind: kind.into(), location, qualifiers });
            }
            None => misfits.push(format!("{kind} {place}")),
        }
    }
    (features, misfits)
}

/// Whether the `text` after an opening quote ends in a quote that is not one of a doubled pair.
fn is_closed(text: &str) -> bool {
    match text.bytes().rev().take_while(|&byte| byte == b'"').count() {
        0 => false,
        run => run % 2 == 1 || text[..text.len() - run].matches('"').count() % 2 == 1,
    }
}

fn continues_feature(line: &str, is_in_quotes: bool) -> bool {
    let text = line.trim_start();
    let indent: usize = line[..line.len() - text.len()].bytes().map(|byte| if byte == b'\t' { 8 } else { 1 }).sum();
    indent >= KIND_INDENT || text.starts_with('/') || (is_in_quotes && indent == 0)
}

fn qualifier(text: &str) -> Qualifier {
    let Some((key, value)) = text.split_once('=') else {
        return Qualifier { key: text.into(), value: None, is_quoted: false };
    };
    let quoted = value.strip_prefix('"').map(|text| text.strip_suffix('"').unwrap_or(text).replace("\"\"", "\""));
    Qualifier { key: key.into(), is_quoted: quoted.is_some(), value: Some(quoted.unwrap_or_else(|| value.into())) }
}
