//! What a line, or the head of a file, looks like.

/// Enough of a line for [`is_locus_line`] and [`is_id_line`].
pub(super) const OPENING_LEN: usize = "LOCUS\u{a0}".len();

pub(super) fn is_locus_line(line: &[u8]) -> bool {
    matches!(line.strip_prefix(b"LOCUS"), Some([b' ' | b'\t', ..] | [0xc2, 0xa0, ..]))
}

/// Whether `line` opens an EMBL record.
pub(super) fn is_id_line(line: &[u8]) -> bool {
    matches!(line.strip_prefix(b"ID"), Some([b' ', b' ', b' ', ..] | [0xc2, 0xa0, 0xc2, 0xa0, ..]))
}

/// Whether `head` opens with a line of a SAM header, or with an alignment.
pub(super) fn is_sam_line(head: &[u8]) -> bool {
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    match first_fields(head)[..] {
        [b"@CO", _, ..] | [b"@HD" | b"@SQ" | b"@RG" | b"@PG", [_, _, b':', ..], ..] => true,
        [[b'>' | b'@', ..], ..] => false,
        [_, flags, _, position, quality, cigar, ..] => {
            let is_cigar = cigar == b"*"
                || (cigar.len() > 1 && cigar[0].is_ascii_digit() && cigar.iter().any(|byte| b"M=".contains(byte)));
            [flags, position, quality].into_iter().all(is_number) && is_cigar
        }
        _ => false,
    }
}

/// Whether `head` opens with a GFA header, segment or link.
pub(super) fn is_gfa_line(head: &[u8]) -> bool {
    matches!(
        first_fields(head)[..],
        [b"H", [_, _, b':', _, b':', ..], ..] | [b"S", _, _, ..] | [b"L", _, b"+" | b"-", _, b"+" | b"-", ..]
    ) || head.starts_with(b"H\nS\t")
}

/// Whether `head` opens with a row of a GFF table.
pub(super) fn is_gff_line(head: &[u8]) -> bool {
    let is_number = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
    let [_, _, _, first, last, _, strand, phase] = first_fields(head)[..] else { return false };
    is_number(first)
        && is_number(last)
        && matches!((strand, phase), ([b'+' | b'-' | b'.' | b'?'], [b'.' | b'0'..=b'2']))
}

fn first_fields(head: &[u8]) -> Vec<&[u8]> {
    lines(head).next().unwrap_or_default().split(|&byte| byte == b'\t').take(8).collect()
}

/// The complaint if `line` opens a record, for a place where the file's own format allows none.
pub(super) fn stray_record(line: &[u8]) -> Option<String> {
    let format = match line {
        [b'>', ..] => "FASTA",
        [b'@', ..] => "FASTQ",
        _ if is_locus_line(line) => "GenBank",
        _ if is_id_line(line) => "EMBL",
        _ => return None,
    };
    let article = if format == "EMBL" { "an" } else { "a" };
    Some(format!("{article} {format} record seems to begin here, below another format; give each format its own file"))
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

pub(super) fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii)
}

/// Ambiguity codes count only as capitals: in lower case they spell too many words.
pub(super) fn is_base(byte: &u8) -> bool {
    b"ACGTUNRYSWKMBDHVacgtun".contains(byte)
}

/// How many lines of prose stand above the first record, if there are such. What may be the tail of a record whose
/// head was cut off is no title: it is read as bare text, and the header after it is then an error.
pub(super) fn title_lines(head: &[u8]) -> Option<usize> {
    /// A word in capitals of this length, alone on its line, is more likely a protein than a heading.
    const SHORTEST_RESIDUES: usize = 8;
    let lines = || lines(head);
    let opens_record = |line: &[u8]| line.starts_with(b">") || is_locus_line(line) || is_id_line(line);
    let count = lines().position(opens_record).filter(|&count| count > 0)?;
    let is_nucleotides = |line: &[u8]| line.iter().all(|byte| is_base(byte) || b"0123456789 \t".contains(byte));
    let is_prose = |line: &[u8]| line.contains(&b' ') && !is_nucleotides(line);
    let is_residues = |line: &[u8]| line.len() >= SHORTEST_RESIDUES && line.iter().all(u8::is_ascii_uppercase);
    let is_tail = |line: &[u8]| line == b"//" || is_residues(line) || (!line.is_empty() && is_nucleotides(line));
    (lines().next().is_some_and(is_prose) && !lines().take(count).any(is_tail)).then_some(count)
}
