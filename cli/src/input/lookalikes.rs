//! Files that could pass for FASTA or bare sequence text, and would then give wrong letters. Each is told by its first
//! lines, and refused with what it is and what to do.

use super::looks::{is_base, lines};

/// A run of bases this long is no word.
const SHORTEST_OLIGO: usize = 12;

const ALIGNED: &str = "write it as FASTA without gaps";

/// A file that opens with a signature, and the advice for it.
pub(super) fn by_signature(head: &[u8]) -> Option<String> {
    const SIGNATURES: &[(&[u8], &str, &str)] = &[
        (b"PK\x03\x04", "a binary file (a zip archive or an office document)", "unpack it, or save it as text"),
        (b"CRAM\x02", "a binary file (CRAM)", "pipe it through 'samtools fasta'"),
        (b"CRAM\x03", "a binary file (CRAM)", "pipe it through 'samtools fasta'"),
        (b"\x43\x27\x41\x1a", "a binary file (2bit)", "twoBitToFa converts it"),
        (b"%PDF", "a PDF document", "save the sequence as text"),
        (b"{\\rtf", "a rich-text document", "save it as plain text"),
        (b"version https://git-lfs", "a Git LFS pointer", "'git lfs pull' fetches the file"),
        (b"CLUSTAL ", "a Clustal alignment", ALIGNED),
        (b"MUSCLE (", "a Clustal alignment", ALIGNED),
        (b"# STOCKHOLM", "a Stockholm alignment", ALIGNED),
        (b"#NEXUS", "a NEXUS file", ALIGNED),
        (b"#mega\n", "a MEGA alignment", ALIGNED),
        (b"##maf", "a MAF alignment", ALIGNED),
        (b"#FormatVersion Mauve", "an XMFA alignment", ALIGNED),
        (b"PileUp\n", "an MSF alignment", ALIGNED),
        (b"!!NA_", "a GCG or MSF file", ALIGNED),
        (b"!!AA_", "a GCG or MSF file", ALIGNED),
    ];
    let opens_with =
        |signature: &[u8]| head.get(..signature.len()).is_some_and(|own| own.eq_ignore_ascii_case(signature));
    let (_, kind, advice) = SIGNATURES.iter().find(|(signature, ..)| opens_with(signature))?;
    Some(format!("this is {kind}; {advice}"))
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn is_number(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_digit)
}

pub(super) fn is_oligo(word: &[u8]) -> bool {
    word.len() >= SHORTEST_OLIGO && word.iter().all(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase()))
}

/// What a file is whose first `record`, or the head of it, opens with `>` or `@`, if it is not FASTA or FASTQ.
pub(super) fn like_fasta(record: &[u8]) -> Option<&'static str> {
    let mut all = lines(record);
    let header = all.next()?;
    let body: Vec<&[u8]> = all.filter(|line| !matches!(line, [] | [b';' | b'#' | b'!', ..])).collect();
    let first = *body.first()?;
    let is_colours = |line: &[u8]| line.len() >= SHORTEST_OLIGO && line.iter().all(|byte| b"0123.".contains(byte));
    let is_score = |word: &[u8]| is_number(word) && word.len() <= 2;
    let is_structure = |line: &&[u8]| {
        words(line)
            .next()
            .is_some_and(|word| word.contains(&b'(') && word.iter().all(|byte| b".()[]{}&+".contains(byte)))
    };
    let has_other_letters =
        |line: &[u8]| line.iter().any(|byte| byte.is_ascii_lowercase() && !b"acgtunryswkmbdhv".contains(byte));
    if is_base(&first[0]) && is_colours(&first[1..]) {
        Some("SOLiD colour space, whose digits are no bases")
    } else if header[0] == b'@' {
        None
    } else if header.starts_with(b">Feature ") && is_feature_row(first) {
        Some("NCBI's feature table (.tbl); give the FASTA file that goes with it")
    } else if is_pir(record) {
        Some("PIR (NBRF), which has a title below each header; remove the titles and the '*' at each end")
    } else if words(first).all(is_score) && words(first).count() > 3 && words(first).any(|word| word.len() == 2) {
        Some("a file of quality scores (.qual); give the FASTA file that goes with it")
    } else if body[1..].iter().any(is_structure) {
        Some("RNA with its structure in dots and brackets; remove those lines")
    } else if has_other_letters(first) && first.contains(&b' ') && body.get(1).is_some_and(|line| is_oligo(line)) {
        Some("FASTA with words below its header; move them into the header's line")
    } else {
        None
    }
}

/// Two positions, which may be open as in `<1`, and a kind.
fn is_feature_row(line: &[u8]) -> bool {
    let is_position = |word: &[u8]| is_number(if let [b'<' | b'>', rest @ ..] = word { rest } else { word });
    words(line).count() == 3 && words(line).take(2).all(is_position)
}

/// `>P1;name`, a title, and letters that end with `*`. A primer may be called P1 too.
fn is_pir(record: &[u8]) -> bool {
    const KINDS: [&[u8]; 9] = [b">P1;", b">F1;", b">DL;", b">DC;", b">RL;", b">RC;", b">N1;", b">N3;", b">XX;"];
    let [header, title, letters, ..] = lines(record).take(3).collect::<Vec<&[u8]>>()[..] else { return false };
    let is_title = title.len() < letters.len() || !title.iter().all(|byte| byte.is_ascii_uppercase() || is_base(byte));
    KINDS.iter().any(|kind| header.starts_with(kind)) && !header.contains(&b'=') && !letters.is_empty() && is_title
}

/// What text without a header is, if it has names or keywords among its letters.
pub(super) fn like_bare_text(head: &[u8]) -> Option<&'static str> {
    let rows = || lines(head).filter(|line| !matches!(line, [] | [b';' | b'#' | b'!', ..]));
    let first = rows().next()?;
    let is_name = |word: &[u8]| !is_number(word) && !word.iter().all(is_base) && word[0].is_ascii_alphanumeric();
    let is_named = |line: &[u8]| {
        words(line).next().is_some_and(|word| is_name(word) && !word.contains(&b'\'') && word.is_ascii())
            && words(line).skip(1).last().is_some_and(is_oligo)
    };
    let has_name = |line: &[u8]| words(line).next().is_some_and(is_name);
    if words(first).count() == 2 && words(first).all(is_number) && rows().nth(1).is_some_and(has_name) {
        Some("a PHYLIP alignment")
    } else if words(first).next() == Some(b"ORIGIN") {
        Some("the end of a GenBank record")
    } else if 2 * rows().filter(|line| is_named(line)).count() > rows().count() {
        Some("a list of names and sequences")
    } else {
        None
    }
}

/// Whether `header` is that of an edge's second strand in SPAdes' FASTG.
pub(super) fn is_fastg_twin(header: &str) -> bool {
    header.ends_with(';')
        && header.starts_with("EDGE_")
        && header.split([':', ';']).next().is_some_and(|edge| edge.ends_with('\''))
}
