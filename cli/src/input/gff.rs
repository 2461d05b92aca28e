//! GFF3 whose sequences follow a `##FASTA` line. What the table says of each is held until that sequence comes.

use std::collections::HashMap;

use super::annotations::{Annotations, Feature, Qualifier};
use super::location::{Extent, Location, complement};
use super::text::printable;
use super::{Batch, InputError, Reader, Result, Topology};

/// Attributes that GenBank has under another name.
const QUALIFIER_NAMES: [(&str, &str); 2] = [("Note", "note"), ("Dbxref", "db_xref")];

/// What the table says of one sequence.
#[derive(Default)]
pub(super) struct Landmark {
    topology: Topology,
    /// Where its `##sequence-region` ends.
    least_len: usize,
    /// Only if annotations are kept.
    rows: Vec<String>,
}

impl Reader<'_> {
    /// Reads the table, and passes the `>` of the first sequence.
    pub(super) fn gff_table(&mut self) -> Result<()> {
        loop {
            match self.source.skip_blanks(|byte| byte == b';')? {
                None => {
                    return Err(InputError::new(
                        "this GFF file has no '##FASTA' part; give the FASTA file that it describes",
                    ));
                }
                Some(b'>') => break,
                Some(_) => {}
            }
            let line = self.source.line();
            self.source.read_line(&mut self.line)?;
            let row = printable(self.line.trim_ascii());
            if row.starts_with('#') {
                if let ["##sequence-region", name, _, last] = row.split_whitespace().collect::<Vec<&str>>()[..] {
                    self.landmarks.entry(unescaped(name)).or_default().least_len = last.parse().unwrap_or(0);
                }
                continue;
            }
            let Some([name, .., attributes]) = columns(&row) else {
                return Err(InputError::at(line, "expected nine columns with tabs between them, or '##FASTA'"));
            };
            let landmark = self.landmarks.entry(unescaped(name)).or_default();
            match pairs(attributes).find(|(key, _)| key.eq_ignore_ascii_case("Is_circular")) {
                Some((_, value)) if value.eq_ignore_ascii_case("true") => landmark.topology = Topology::Circular,
                Some((_, value)) if value.eq_ignore_ascii_case("false") => landmark.topology = Topology::Linear,
                _ => {}
            }
            if self.options.keeps_annotations {
                landmark.rows.push(row.into());
            }
        }
        self.source.consume(1, 0);
        Ok(())
    }

    /// Reads a sequence, and says if more follow.
    pub(super) fn gff_sequence(&mut self, batch: &mut Batch) -> Result<bool> {
        let more = self.fasta_letters(batch)?;
        let landmark = self.landmarks.remove(batch.open_name()).unwrap_or_default();
        let (len, stated) = (batch.open_letters().len(), landmark.least_len);
        if len < stated {
            self.warnings
                .add(batch, &format!("{len} letters, but '##sequence-region' says {stated}; is the file cut short?"));
        }
        batch.mark(landmark.topology);
        if self.options.keeps_annotations {
            let extent =
                Extent { len: batch.open_letters().len(), may_wrap: batch.open_topology() == Topology::Circular };
            let (features, misfits) = features(&landmark.rows, extent);
            self.annotate(batch, Annotations { features, ..Annotations::default() }, &misfits);
        }
        self.end_record(batch);
        if !more && let Some(name) = self.landmarks.keys().min() {
            self.warnings.add_for_file(format!("'{name}' is listed but has no sequence; is the file cut short?"));
        }
        Ok(more)
    }
}

/// The attributes, which come last, may be left out.
fn columns(row: &str) -> Option<[&str; 9]> {
    let mut fields = row.splitn(9, '\t');
    let columns: [&str; 9] = std::array::from_fn(|_| fields.next().unwrap_or_default());
    (!columns[7].is_empty()).then_some(columns)
}

fn pairs(attributes: &str) -> impl Iterator<Item = (&str, &str)> {
    attributes.split(';').filter_map(|pair| pair.trim().split_once('='))
}

/// Undoes `%2C` and the like.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes: Vec<u8> = pieces.next().unwrap_or_default().into();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes
                .extend([if byte.is_ascii_whitespace() { b' ' } else { byte }].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    printable(&bytes).into()
}

/// The features of `rows`, and a description of each row that does not fit. Rows with one ID are one feature.
fn features(rows: &[String], extent: Extent) -> (Vec<Feature>, Vec<String>) {
    let (mut pieces, mut misfits): (Vec<Vec<Feature>>, _) = (Vec::new(), Vec::new());
    let mut indices: HashMap<(String, String), usize> = HashMap::new();
    for row in rows.iter().filter_map(|row| columns(row)) {
        let Some(piece) = feature(row, extent) else {
            misfits.push(format!("{} {}..{}", row[2], row[3], row[4]));
            continue;
        };
        let known = piece.value("ID").map(|id| *indices.entry((piece.kind.clone(), id.into())).or_insert(pieces.len()));
        match known.and_then(|index| pieces.get_mut(index)) {
            Some(others) => others.push(piece),
            None => pieces.push(vec![piece]),
        }
    }
    (pieces.into_iter().filter_map(joined).collect(), misfits)
}

/// Files list the pieces of a feature either in its own order or from left to right, whatever its strand.
fn joined(mut pieces: Vec<Feature>) -> Option<Feature> {
    let is_reverse = pieces.iter().all(|piece| piece.location.parts[0].is_reverse);
    if is_reverse && pieces.is_sorted_by_key(|piece| piece.location.parts[0].start) {
        pieces.reverse();
    }
    pieces.into_iter().reduce(|mut whole, mut piece| {
        whole.location.parts.append(&mut piece.location.parts);
        whole
    })
}

fn feature([_, _, kind, first, last, _, strand, phase, attributes]: [&str; 9], extent: Extent) -> Option<Feature> {
    let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
    // On a circle, positions go on past the length.
    let wrapped =
        |position: usize| if position > extent.len && extent.may_wrap { position - extent.len } else { position };
    last.checked_sub(first).filter(|&steps| steps < extent.len)?;
    let mut parts = extent.span(wrapped(first), wrapped(last))?;
    if strand == "-" {
        complement(&mut parts);
    }
    let mut qualifiers = Vec::new();
    for (key, values) in pairs(attributes) {
        let key = QUALIFIER_NAMES.iter().find(|names| names.0 == key).map_or(key, |names| names.1);
        qualifiers.extend(values.split(',').map(|value| Qualifier::quoted(&unescaped(key), unescaped(value))));
    }
    if let Ok(phase @ 1..=2) = phase.parse::<u8>() {
        qualifiers.push(Qualifier { is_quoted: false, ..Qualifier::quoted("codon_start", (phase + 1).to_string()) });
    }
    let is_source = kind == "region" && (first, last) == (1, extent.len);
    let kind = if is_source { "source".into() } else { unescaped(kind).replace(char::is_whitespace, "_") };
    Some(Feature { kind, location: Location { parts, is_order: false }, qualifiers })
}
