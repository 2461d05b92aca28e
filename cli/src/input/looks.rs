//! What a line, or the head of a file, looks like.

/// Enough of a line for [`is_locus_line`].
pub(super) const LOCUS_LEN: usize = "LOCUS\u{a0}".len();

pub(super) fn is_locus_line(line: &[u8]) -> bool {
    matches!(line.strip_prefix(b"LOCUS"), Some([b' ' | b'\t', ..] | [0xc2, 0xa0, ..]))
}

/// The complaint if `line` opens a record, for a place where the file's own format allows none.
pub(super) fn stray_record(line: &[u8]) -> Option<String> {
    let format = match line {
        [b'>', ..] => "FASTA",
        [b'@', ..] => "FASTQ",
        _ if is_locus_line(line) => "GenBank",
        _ => return None,
    };
    Some(format!("a {format} record seems to begin here, below another format; give each format its own file"))
}

/// Files that must not pass for bare sequence text.
pub(super) fn foreign_kind(head: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 7] = [
        (b"PK\x03\x04", "a binary file (a zip archive or an office document)"),
        (b"BAM\x01", "a binary file (BAM)"),
        (b"\t\0\0\0\x0eSnapGene", "a binary file (SnapGene)"),
        (b"%PDF", "a PDF document"),
        (b"{\\rtf", "a rich-text document"),
        (b"ID   ", "an EMBL or UniProt flat file"),
        (b"CLUSTAL ", "a Clustal alignment"),
    ];
    let known = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, kind)| kind);
    known.or(head.contains(&0).then_some("a binary file"))
}

/// How many lines of prose stand above the first record, if there are such. What may be the tail of a record whose
/// head was cut off is no title: it is read as bare text, and the header after it is then an error.
pub(super) fn title_lines(head: &[u8]) -> Option<usize> {
    /// A word in capitals of this length, alone on its line, is more likely a protein than a heading.
    const SHORTEST_RESIDUES: usize = 8;
    let lines = || head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let count = lines().position(|line| line.starts_with(b">") || is_locus_line(line)).filter(|&count| count > 0)?;
    let is_nucleotides = |line: &[u8]| line.iter().all(|byte| b"ACGTUNRYSWKMBDHVacgtun0123456789 \t".contains(byte));
    let is_prose = |line: &[u8]| line.contains(&b' ') && !is_nucleotides(line);
    let is_residues = |line: &[u8]| line.len() >= SHORTEST_RESIDUES && line.iter().all(u8::is_ascii_uppercase);
    let is_tail = |line: &[u8]| line == b"//" || is_residues(line) || (!line.is_empty() && is_nucleotides(line));
    (lines().next().is_some_and(is_prose) && !lines().take(count).any(is_tail)).then_some(count)
}
