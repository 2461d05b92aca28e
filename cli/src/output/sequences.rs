//! What the commands that write sequences share.

use std::path::Path;

use super::put;
use crate::args::RotateFormat;
use crate::console::Console;
use crate::files::COMPRESSED_ENDINGS;

/// The most that NCBI recommends for FASTA.
pub const LINE_WIDTH: usize = 80;

/// Each format's name, and how the names of its files end.
const FORMATS: [(RotateFormat, &str, &[&str]); 3] = [
    (RotateFormat::Fasta, "FASTA", &["fa", "fas", "fasta", "fna", "faa", "fsa"]),
    (RotateFormat::Genbank, "GenBank", &["gb", "gbk", "gbff", "genbank", "ape"]),
    (RotateFormat::Fastq, "FASTQ", &["fq", "fastq"]),
];

pub fn fasta(out: &mut Vec<u8>, header: &str, letters: &[u8]) {
    put!(out, ">{header}\n");
    for line in letters.chunks(LINE_WIDTH) {
        out.extend_from_slice(line);
        out.push(b'\n');
    }
}

/// Warns if the name of an output promises another format than it gets: the `chosen` one, or without a choice FASTA.
pub fn check_ending(path: Option<&Path>, chosen: Option<RotateFormat>, console: &Console) {
    let Some(path) = path else { return };
    let has_ending = |path: &Path, endings: &[&str]| {
        path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
    };
    let bare = if has_ending(path, &COMPRESSED_ENDINGS) { path.with_extension("") } else { path.into() };
    let written = FORMATS.iter().find(|(format, ..)| *format == chosen.unwrap_or(RotateFormat::Fasta));
    let promised = FORMATS.iter().find(|(.., endings)| has_ending(&bare, endings));
    if let (Some((_, written, _)), Some((_, promised, _))) = (written, promised)
        && written != promised
    {
        let advice = chosen.map(|_| format!("; for {promised}, use --format {}", promised.to_lowercase()));
        console.warn(&format!("{} gets {written}, whatever its name{}", path.display(), advice.unwrap_or_default()));
    }
}
