//! Writes a record in GenBank's flat format.

use circpm_cli::input::{Annotations, Feature, Location, Qualifier, Record, Topology};

use super::Turn;
use super::features::{ranges, turned, turned_location};
use crate::failure::{Failure, Result};
use crate::lettering::is_nucleotides;
use crate::output::put;

const LINE_WIDTH: usize = 79;
/// The columns at which a header field's text and a feature's location begin.
const FIELD_INDENT: usize = 12;
const FEATURE_INDENT: usize = 21;

/// `letters` are those of `record` after `turn`.
pub(super) fn write(out: &mut Vec<u8>, record: Record, letters: &[u8], turn: Turn) -> Result<()> {
    if let Some(other) = letters.iter().find(|letter| !letter.is_ascii_alphabetic() && !b"*-".contains(letter)) {
        return Err(Failure::Failed(format!(
            "GenBank cannot hold its letter '{}'; use --format fasta",
            other.escape_ascii()
        )));
    }
    let (len, bare) = (letters.len(), Annotations::default());
    let annotations = record.annotations.unwrap_or(&bare);
    locus_line(out, record, turn);
    if annotations.header_lines.is_empty() {
        // The LOCUS line has the name and the topology.
        let is_kept = |word: &&str| !matches!(*word, "circular=true" | "circular=false");
        let definition = record.header.split_whitespace().skip(1).filter(is_kept).collect::<Vec<_>>().join(" ");
        let definition = if definition.is_empty() { "." } else { &definition };
        wrap(out, "DEFINITION", FIELD_INDENT, at_spaces(definition));
    }
    for line in annotations.header_lines.lines() {
        put!(out, "{}\n", turned_citation(line, len, turn).as_deref().unwrap_or(line));
    }
    put!(out, "{:FEATURE_INDENT$}Location/Qualifiers\n", "FEATURES");
    for Feature { kind, location, qualifiers } in turned(&annotations.features, len, turn) {
        let notation = location.to_string().replace(&format!("{len}^{}", len + 1), &format!("{len}^1"));
        wrap(out, &format!("     {}", feature_key(&kind)), FEATURE_INDENT, notation.split_inclusive(','));
        qualifiers.iter().for_each(|qualifier| write_qualifier(out, qualifier));
    }
    put!(out, "ORIGIN\n");
    for (index, line) in letters.chunks(60).enumerate() {
        put!(out, "{:>9}", 60 * index + 1);
        line.chunks(10).for_each(|group| out.extend(b" ".iter().chain(group)));
        out.push(b'\n');
    }
    put!(out, "//\n");
    Ok(())
}

fn locus_line(out: &mut Vec<u8>, record: Record, turn: Turn) {
    let (name, len) = (record.name(), record.letters.len().to_string());
    let field = |get: fn(&Annotations) -> &Option<String>| record.annotations.and_then(|all| get(all).as_deref());
    let is_protein = record.annotations.is_some_and(|all| all.is_protein) || !is_nucleotides(record.letters);
    let is_rna = || memchr::memchr2(b'U', b'u', record.letters).is_some();
    let molecule = field(|all| &all.molecule).unwrap_or_else(|| {
        if is_protein {
            ""
        } else if is_rna() {
            "RNA"
        } else {
            "DNA"
        }
    });
    // A prefix such as ds- has three columns of its own.
    let molecule = if molecule.contains('-') { molecule.into() } else { format!("   {molecule}") };
    let topology = match record.topology {
        Topology::Linear if turn.shift == 0 => "linear",
        Topology::Unmarked if turn.shift == 0 => "",
        _ => "circular",
    };
    let (division, date) =
        (field(|all| &all.division).unwrap_or("UNK"), field(|all| &all.date).unwrap_or("01-JAN-1980"));
    let (width, unit) = (27_usize.saturating_sub(name.len()), if is_protein { "aa" } else { "bp" });
    put!(out, "LOCUS       {name} {len:>width$} {unit} {molecule:10} {topology:8} {division} {date}\n");
}

/// A line such as `REFERENCE   2  (bases 1 to 80)` with its bases moved, unless they are all there are.
fn turned_citation(line: &str, len: usize, turn: Turn) -> Option<String> {
    let (label, bases) = line.strip_prefix("REFERENCE")?.trim_end().strip_suffix(')')?.split_once("(bases ")?;
    let notation = format!("join({})", bases.replace(" to ", "..").replace("; ", ","));
    let location = Location::from_notation(&notation, len).filter(|cited| !ranges(cited).eq([(1, len)]))?;
    let moved: Vec<String> =
        ranges(&turned_location(&location, len, turn)).map(|(from, to)| format!("{from} to {to}")).collect();
    Some(format!("REFERENCE{label}(bases {})", moved.join("; ")))
}

/// A kind from another format may have spaces, or not fit its columns.
fn feature_key(kind: &str) -> String {
    match kind {
        "five_prime_UTR" => "5'UTR".into(),
        "three_prime_UTR" => "3'UTR".into(),
        _ => kind.chars().map(|c| if c.is_ascii_graphic() { c } else { '_' }).take(FEATURE_INDENT - 6).collect(),
    }
}

fn write_qualifier(out: &mut Vec<u8>, Qualifier { key, value, is_quoted }: &Qualifier) {
    let key = key.replace(|c: char| c.is_whitespace() || "=\"".contains(c), "_");
    let text = match value {
        None => format!("/{key}"),
        Some(value) if *is_quoted || value.is_empty() => format!("/{key}=\"{}\"", value.replace('"', "\"\"")),
        Some(value) => return wrap(out, "", FEATURE_INDENT, [format!("/{key}={value}").as_str()].into_iter()),
    };
    if key == "translation" {
        // Readers join its lines without spaces.
        let pieces = text.split_inclusive(|c: char| c.is_ascii_uppercase());
        return wrap(out, "", FEATURE_INDENT, pieces);
    }
    wrap(out, "", FEATURE_INDENT, at_spaces(&text));
}

/// `text` in pieces that end at a single space, which a reader puts back for a line break. A line that ended in a
/// quote or began with a slash would be misread.
fn at_spaces(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let is_break = |three: &[u8]| three[1] == b' ' && !b" \t\"".contains(&three[0]) && !b" \t/".contains(&three[2]);
        let piece;
        (piece, rest) = rest.split_at(rest.as_bytes().windows(3).position(is_break).map_or(rest.len(), |at| at + 2));
        (!piece.is_empty()).then_some(piece)
    })
}

/// Writes `label`, and from the column `indent` on as many of `pieces` to a line as fit.
fn wrap<'a>(out: &mut Vec<u8>, label: &str, indent: usize, pieces: impl Iterator<Item = &'a str>) {
    let mut line = format!("{label:indent$}");
    for (index, piece) in pieces.enumerate() {
        if index > 0 && line.len() + piece.trim_end().len() > LINE_WIDTH {
            put!(out, "{}\n", line.trim_end());
            line = " ".repeat(indent);
        }
        line += piece;
    }
    put!(out, "{line}\n");
}
