//! Tells the format from the first lines.

use super::error::{InputError, Result};
use super::letters::Letters;
use super::lookalikes;
use super::looks::{is_gfa_line, is_gff_line, is_id_line, is_locus_line, is_sam_line, structured_kind, title_lines};
use super::source::Source;

/// What comes next in a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Fasta,
    Fastq,
    GenBank,
    Embl,
    Bare,
    Sam,
    GffTable,
    GffSequence,
    GfaGraph,
    GfaSegment,
    BamHeader,
    Bam,
    SnapGene,
    Abif,
}

/// Whether the head of a file is that of a format.
type Opening = fn(&[u8]) -> bool;

/// Enough of a file for any signature.
const SIGNATURE_LEN: usize = 24;
/// How much of a file is looked at, as for a first record below the title that opens a GenBank release file.
const LOOKAHEAD: usize = 4 << 10;

const EXPECTED: &str = "not FASTA, FASTQ, GenBank or another format of sequences";

pub(super) fn binary_format(head: &[u8]) -> Option<Format> {
    let signatures: [(&[u8], Format); 3] =
        [(b"BAM\x01", Format::BamHeader), (b"\t\0\0\0\x0eSnapGene", Format::SnapGene), (b"ABIF\0", Format::Abif)];
    signatures.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, format)| format)
}

/// The format, or `None` if there is no record. Leaves `source` at the first record, past the `>` of FASTA or the `@`
/// of FASTQ.
pub(super) fn text_format(source: &mut Source, letters: Letters) -> Result<Option<Format>> {
    loop {
        let Some(first) = source.skip_blanks(|_| false)? else { return Ok(None) };
        let head = source.peek(SIGNATURE_LEN)?;
        if let Some(cause) = lookalikes::by_signature(head) {
            return Err(InputError::new(cause));
        } else if head.starts_with(b"##gff-version") {
            return Ok(Some(Format::GffTable));
        } else if letters.opens_comment(first) {
            source.pass_line(|_| {})?;
            continue;
        }
        if let b'>' | b'@' = first {
            let record = source.peek_to(if first == b'>' { b"\n>" } else { b"\n+" }, LOOKAHEAD)?;
            if is_sam_line(record) {
                return Ok(Some(Format::Sam));
            } else if let Some(kind) = lookalikes::like_fasta(record).filter(|_| letters.are_residues()) {
                return Err(InputError::new(format!("this looks like {kind}")));
            }
            source.consume(1, 0);
            return Ok(Some(if first == b'>' { Format::Fasta } else { Format::Fastq }));
        }
        let ahead = source.peek(LOOKAHEAD)?;
        let ahead = &ahead[..ahead.len().min(LOOKAHEAD)];
        let openings: [(Opening, Format); 4] = [
            (is_locus_line, Format::GenBank),
            (is_id_line, Format::Embl),
            (is_sam_line, Format::Sam),
            (is_gfa_line, Format::GfaGraph),
        ];
        if let Some(&(_, format)) = openings.iter().find(|(opens, _)| opens(ahead)) {
            return Ok(Some(format));
        } else if letters.are_residues() && is_gff_line(ahead) {
            return Ok(Some(Format::GffTable));
        } else if ahead.contains(&0) {
            return Err(InputError::new(format!("this is a binary file, {EXPECTED}")));
        }
        let Some(lines) = title_lines(ahead) else {
            let kind = structured_kind(ahead).or_else(|| lookalikes::like_bare_text(ahead));
            return match kind.filter(|_| letters.are_residues()) {
                Some(kind) => Err(InputError::new(format!(
                    "this looks like {kind}, {EXPECTED}; write each sequence below a '>name' line, \
                     or to read it as text use --alphabet caseless"
                ))),
                None => Ok(Some(Format::Bare)),
            };
        };
        for _ in 0..lines {
            source.pass_line(|_| {})?;
        }
    }
}
