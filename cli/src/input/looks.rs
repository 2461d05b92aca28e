//! What a line, or the head of a file, looks like.

/// Enough of a line for [`is_locus_line`].
pub(super) const LOCUS_LEN: usize = "LOCUS\u{a0}".len();
/// Enough of a file for [`foreign_kind`].
pub(super) const SIGNATURE_LEN: usize = 16;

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
    const SIGNATURES: &[(&[u8], &str)] = &[
        (b"PK\x03\x04", "a binary file (a zip archive or an office document)"),
        (b"BAM\x01", "a binary file (BAM)"),
        (b"\t\0\0\0\x0eSnapGene", "a binary file (SnapGene)"),
        (b"%PDF", "a PDF document"),
        (b"{\\rtf", "a rich-text document"),
        (b"ID   ", "an EMBL or UniProt flat file"),
        (b"CLUSTAL ", "a Clustal alignment"),
        (b"H\tVN:Z:", "a GFA graph (gfatools gfa2fa converts it)"),
        (b"S\t", "a GFA graph (gfatools gfa2fa converts it)"),
        (b"@HD\tVN:", "a SAM file (samtools fasta converts it)"),
        (b"@SQ\tSN:", "a SAM file (samtools fasta converts it)"),
    ];
    SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, kind)| kind)
}

/// Text that is most likely not a sequence, though it may be searched as prose.
pub(super) fn structured_kind(head: &[u8]) -> Option<&'static str> {
    const TABLES: [(u8, &str); 3] = [
        (b'\t', "a table with tabs (TSV, BED, GFF, VCF or the like)"),
        (b',', "a table with commas (CSV)"),
        (b';', "a table with semicolons (CSV)"),
    ];
    match head {
        [b'<', ..] => return Some("HTML or XML (a failed download, perhaps)"),
        [b'{', ..] => return Some("JSON"),
        _ => {}
    }
    let lines = || lines(head).filter(|line| !matches!(line, [] | [b';' | b'#', ..]));
    let is_table = |separator| 2 * lines().filter(|line| is_row(line, separator)).count() > lines().count();
    TABLES.iter().find(|(separator, _)| is_table(*separator)).map(|&(_, kind)| kind)
}

/// Unlike prose, a row has no space after its separators. Tabs may also set off position numbers and blocks of bases.
fn is_row(line: &[u8], separator: u8) -> bool {
    let mut fields: Vec<&[u8]> = line.split(|&byte| byte == separator).filter(|field| !field.is_empty()).collect();
    let is_number = |field: &[u8]| field.iter().all(u8::is_ascii_digit);
    if fields.iter().all(|field| is_number(field)) || fields.iter().any(|field| field.starts_with(b" ")) {
        return false;
    }
    if separator == b'\t' {
        fields.pop_if(|field| is_number(field));
        fields.drain(..usize::from(is_number(fields[0])));
        return fields.len() > 1 && !fields.concat().iter().all(is_base);
    }
    fields.len() > 1
}

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii)
}

/// Ambiguity codes count only as capitals: in lower case they spell too many words.
fn is_base(byte: &u8) -> bool {
    b"ACGTUNRYSWKMBDHVacgtun".contains(byte)
}

/// How many lines of prose stand above the first record, if there are such. What may be the tail of a record whose
/// head was cut off is no title: it is read as bare text, and the header after it is then an error.
pub(super) fn title_lines(head: &[u8]) -> Option<usize> {
    /// A word in capitals of this length, alone on its line, is more likely a protein than a heading.
    const SHORTEST_RESIDUES: usize = 8;
    let lines = || lines(head);
    let count = lines().position(|line| line.starts_with(b">") || is_locus_line(line)).filter(|&count| count > 0)?;
    let is_nucleotides = |line: &[u8]| line.iter().all(|byte| is_base(byte) || b"0123456789 \t".contains(byte));
    let is_prose = |line: &[u8]| line.contains(&b' ') && !is_nucleotides(line);
    let is_residues = |line: &[u8]| line.len() >= SHORTEST_RESIDUES && line.iter().all(u8::is_ascii_uppercase);
    let is_tail = |line: &[u8]| line == b"//" || is_residues(line) || (!line.is_empty() && is_nucleotides(line));
    (lines().next().is_some_and(is_prose) && !lines().take(count).any(is_tail)).then_some(count)
}
