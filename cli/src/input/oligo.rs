//! Oligos as vendors and papers write them: `5'-/5Phos/A*C*G(A/G)+T-3'` is the bases ACGRT.
//!
//! End labels give the direction. Modifications at an end, and marks of the backbone, leave the bases alone. What
//! might stand for a base and is not known here is refused, since dropping it would shift all that follows.

use super::text::decoded;

/// The nucleotide codes, each at the index whose bits are its bases (A = 1, C = 2, G = 4, T = 8), and then U and I.
const CODES: &str = " ACMGRSVTWYHKDBNUI";
/// Modifications that are a base, by their names without the 5, i or 3 that gives their place.
const MODIFIED_BASES: [(&str, char); 13] = [
    ("deoxyI", 'I'),
    ("dI", 'I'),
    ("deoxyU", 'U'),
    ("dU", 'U'),
    ("5Br-dU", 'U'),
    ("Me-dC", 'C'),
    ("MedC", 'C'),
    ("BiodT", 'T'),
    ("FluorT", 'T'),
    ("AmMC6T", 'T'),
    ("Super-dT", 'T'),
    ("2AmPr", 'A'),
    ("N6Me-dA", 'A'),
];
/// Quenchers that hang between two bases of a probe.
const INNER_QUENCHERS: [&str; 2] = ["ZEN", "TAO"];

/// The bases of one written oligo, from 5' to 3', or why they cannot be told. `None` if `line` shows no such notation.
pub fn bases_of_oligo(line: &[u8]) -> Option<Result<Vec<u8>, String>> {
    let plain = |character| match character {
        '′' | '’' | '‘' | '´' | '`' | 'ʹ' => '\'',
        '‐'..='―' | '−' => '-',
        _ => character,
    };
    let is_visible = |character: &char| !character.is_whitespace() && !matches!(character, '\u{feff}' | '\u{200b}');
    let line = decoded(line);
    let written = with_primes(line.chars().filter(is_visible).map(plain).collect());
    let is_backwards = written.starts_with("3'") || written.ends_with("5'");
    let (first, last) = if is_backwards { ("3'", "5'") } else { ("5'", "3'") };
    let inner = written.strip_prefix(first).unwrap_or(&written);
    let inner = inner.strip_suffix(last).unwrap_or(inner);
    if inner.len() == written.len() && !has_notation(inner) && !has_count(&line) {
        return None;
    }
    let in_order = |bases: String| if is_backwards { bases.bytes().rev().collect() } else { bases.into_bytes() };
    Some(bases(inner.trim_matches('-')).map(in_order).map_err(|what| {
        format!(
            "this looks like an oligo, but {what}; give its bases alone, or name --alphabet caseless for other text"
        )
    }))
}

/// Gives back the primes that plain text has lost, as in `3-GATTACA-5`.
fn with_primes(written: String) -> String {
    let primed = |(first, last)| {
        let inner = written.strip_prefix(first)?.strip_suffix(last)?.trim_matches('-');
        // Three letters between a 3 and a 5 are numbered.
        (inner.len() > 3 && inner.chars().all(is_code)).then(|| format!("{first}'{inner}{last}'"))
    };
    [('5', '3'), ('3', '5')].into_iter().find_map(primed).unwrap_or(written)
}

/// Whether nucleotides have a number tied to them that is not their position: a count as in `T30VN`, a vendor's code
/// for a modified base, or a name such as `806R`.
fn has_count(line: &str) -> bool {
    /// Positions are written after blocks of this many letters.
    const BLOCK_LEN: usize = 10;
    let mut letters = 0;
    let mut is_count = |word: &str, run: &[u8], is_first: bool| {
        if !run[0].is_ascii_digit() {
            letters += run.len();
            return false;
        }
        let is_here = |position: usize| position.to_string().as_bytes() == run;
        let opens_block = is_first && word.len() - run.len() >= BLOCK_LEN / 2;
        run.len() < word.len() && !opens_block && !(letters >= BLOCK_LEN && (is_here(letters) || is_here(letters + 1)))
    };
    line.chars().all(|character| is_code(character) || character.is_ascii_digit() || character.is_whitespace())
        && line.split_whitespace().any(|word| {
            let runs = word.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
            runs.enumerate().any(|(index, run)| is_count(word, run, index == 0))
        })
}

fn is_base(character: char) -> bool {
    "ACGTU".contains(character.to_ascii_uppercase())
}

fn is_code(character: char) -> bool {
    CODES[1..].contains(character.to_ascii_uppercase())
}

/// For text without end labels: whether it has an oligo's marks, and is mostly bases outside its brackets.
fn has_notation(text: &str) -> bool {
    let pieces = pieces(text);
    let bare: String = pieces.iter().filter(|piece| piece.chars().count() == 1).copied().collect();
    let letters = bare.chars().filter(|&character| character.is_alphabetic() && !"rm".contains(character)).count();
    let has_marks = pieces.len() > bare.chars().count()
        || bare.contains('+')
        || has_sugar_marks(&bare, 2)
        || has_label_by_dash(&bare)
        || is_in_triplets(&bare)
        // One asterisk is as likely a stray letter. Protected bonds come in series.
        || bare.as_bytes().windows(3).any(|three| matches!(three, [b'*', b'A'..=b'Z' | b'a'..=b'z', b'*']));
    let longest_part = bare.split('-').max_by_key(|part| part.len()).unwrap_or_default();
    let unlabelled = if is_in_triplets(&bare) { &bare } else { longest_part };
    let bases = unlabelled.chars().filter(|&character| is_base(character)).count();
    has_marks && bases >= 4 && 2 * bases > letters
}

/// Whether r, m or d before capitals name sugars, as in `rGrGrG`: they are all of its small letters, `least` or more.
fn has_sugar_marks(text: &str, least: usize) -> bool {
    let is_mark = |(at, letter): (usize, &str)| {
        "rmd".contains(letter) && text[at + 1..].starts_with(|next: char| next.is_ascii_uppercase() && is_code(next))
    };
    let small = || text.match_indices(|character: char| character.is_ascii_lowercase());
    small().count() >= least && small().all(is_mark)
}

/// Whether dashes part every three letters, as in `GAT-TAC-AGG-CTC-A`. An alignment's gaps are not so regular.
fn is_in_triplets(text: &str) -> bool {
    text.len() > 12 && text.bytes().enumerate().all(|(at, byte)| (byte == b'-') == (at % 4 == 3))
}

/// Whether a dye is tied to an end by a dash, as in `FAM-ACGT-BHQ1`.
fn has_label_by_dash(text: &str) -> bool {
    text.contains('-') && [text.split('-').next(), text.split('-').next_back()].into_iter().flatten().any(is_label)
}

/// Whether `word` names a common dye, quencher or linker. Some, such as TAMRA, are all nucleotide codes.
fn is_label(word: &str) -> bool {
    const LABELS: &str = "fam hex tet vic ned joe rox cy tamra atto tye bhq bbq ibfq mgb nfq mgbnfq dabcyl \
                          biotin bio btn dig phos po p oh nh";
    let name = word.trim_matches(|character: char| character.is_ascii_digit() || character == '.');
    !word.is_empty() && (name.is_empty() || LABELS.split(' ').any(|label| name.eq_ignore_ascii_case(label)))
}

/// A short word of ambiguity codes that a dash ties to an end, as the thiol in `SH-GATTACA`. Codons are none.
fn possible_label(text: &str) -> Option<&str> {
    let is_ambiguous = |character: &char| !is_base(*character) && !"Nn".contains(*character);
    let is_possible =
        |word: &&str| word.len() <= 4 && word.chars().all(is_code) && word.chars().filter(is_ambiguous).count() > 1;
    let ends = [text.split_once('-')?.0, text.rsplit_once('-')?.1];
    ends.into_iter().find(is_possible).filter(|_| text.split('-').any(|word| word.len() > 4))
}

/// Each group with its brackets or slashes, and each other character.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let closing = "/([{".find(first).map(|kind| &"/)]}"[kind..=kind]);
        let len = closing.and_then(|closing| text[1..].find(closing)).map_or(first.len_utf8(), |inside| inside + 2);
        pieces.push(&text[..len]);
        text = &text[len..];
    }
    pieces
}

fn bases(mut text: &str) -> Result<String, String> {
    while let Some((_, rest)) = text.split_once('-').filter(|(word, _)| is_label(word)) {
        text = rest;
    }
    while let Some((rest, _)) = text.rsplit_once('-').filter(|(_, word)| is_label(word)) {
        text = rest;
    }
    if let Some(word) = possible_label(text) {
        return Err(format!("it is not clear whether '{word}' is a label or bases"));
    }
    let pieces = pieces(text);
    let is_letter = |piece: &&str| piece.len() == 1 && piece.starts_with(char::is_alphabetic);
    let letters: String = pieces.iter().copied().filter(is_letter).collect();
    let inside = pieces.iter().position(is_letter).unwrap_or(0)..pieces.iter().rposition(is_letter).unwrap_or(0);
    // A lone small letter may be an ambiguity code, but not in IDT's notation, which its slashes give away.
    let least_marks = if pieces.iter().any(|piece| piece.starts_with('/')) { 1 } else { 2 };
    let skipped = if has_sugar_marks(&letters, least_marks) { "*+-rmd" } else { "*+-" };
    let mut bases = String::new();
    for (index, &piece) in pieces.iter().enumerate() {
        match piece.chars().count() {
            1 if skipped.contains(piece) => {}
            1 if piece.chars().all(is_code) => bases.push_str(piece),
            1 => return Err(format!("'{piece}' is no base")),
            _ => match group(&piece[1..piece.len() - 1]) {
                Some(held) => bases.push_str(&held),
                None if !inside.contains(&index) && is_end_label(&piece[1..piece.len() - 1]) => {}
                None => return Err(format!("it is not clear which bases '{piece}' stands for")),
            },
        }
    }
    Ok(bases)
}

/// The bases that the inside of a group stands for, if that is known: a choice of bases, or a modification.
fn group(name: &str) -> Option<String> {
    let unplaced = name.strip_prefix(['5', 'i', '3']).unwrap_or(name);
    let is_named = |known: &str| known.eq_ignore_ascii_case(name) || known.eq_ignore_ascii_case(unplaced);
    if let Some((_, base)) = MODIFIED_BASES.iter().find(|(known, _)| is_named(known)) {
        return Some(base.to_string());
    } else if INNER_QUENCHERS.into_iter().any(is_named) {
        return Some(String::new());
    }
    // One letter, perhaps with its sugar: (N), [+A], /i2FC/, /52MOErG/, /3ddC/.
    let letter = ["+", "r", "m", "2F", "2MOEr", "dd", "Ribo"]
        .iter()
        .find_map(|sugar| unplaced.strip_prefix(sugar))
        .unwrap_or(name);
    if letter.len() == 1 && letter.chars().all(is_code) {
        return Some(letter.into());
    }
    let bit = |base: &str| ["A", "C", "G", "T", "U"].iter().position(|known| base.eq_ignore_ascii_case(known));
    let choice = name.split(['/', ',', '|']).try_fold(0, |bits, base| Some(bits | 1 << bit(base)?.min(3)))?;
    Some(CODES[choice..=choice].into())
}

/// Whether a group at an end is a dye or a linker. A number, or a few nucleotide codes, may be bases: (T)20, [AG].
fn is_end_label(name: &str) -> bool {
    let is_count = name.chars().all(|character| character.is_ascii_digit() || ",:".contains(character));
    !is_count && (is_label(name) || !name.chars().all(|character| is_code(character) || "/,|:".contains(character)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(written: &str) -> Option<Result<String, String>> {
        bases_of_oligo(written.as_bytes()).map(|read| read.map(|bases| String::from_utf8(bases).unwrap()))
    }

    #[test]
    fn vendors_notations_give_the_bases() {
        for written in [
            "5'-GATTACAGGC-3'",
            "5′ – GAT TAC AGG C – 3′",
            "5’GATTACAGGC",
            "3'-CGGACATTAG-5'",
            "/5Phos/GATTACAGGC",
            "5'-/56-FAM/GATTA/ZEN/CAGGC/3IABkFQ/-3'",
            "[6FAM]GATTACAGGC[BHQ1]",
            "[Btn]GATTACAGGC",
            "6-FAM-GATTACAGGC-BHQ-1",
            "5'-FAM-GATTACAGGC-TAMRA-3'",
            "G*A*T*TACAG*G*C",
            "GAT-TAC-AGG-C",
            "3-CGGACATTAG-5",
            "3 CGG ACA TTA G 5",
            "GATTrACAGGC/3SpC3/",
            "GATTACAGG/3ddC/",
            "GATTACAGG/3RiboC/",
            "5'-P-GATTACAGGC-OH-3'",
            "ATTO550-GATTACAGGC-BBQ",
            "DIG-GATTACAGGC",
            "GA+TTA+CAGGC",
            "GATTACArGrGrC",
            "GA/iBiodT/TA/iMe-dC/AGG/32FC/",
        ] {
            assert_eq!(read(written), Some(Ok("GATTACAGGC".into())), "{written}");
        }
        assert_eq!(read("GAT(A/G)AC[c/t]GG/ideoxyI/C(N)"), Some(Ok("GATRACYGGICN".into())));
        assert_eq!(read("5'-TTTTT-VN-3'"), Some(Ok("TTTTTVN".into())));
        assert_eq!(read("5'-YTR-GAT-TAC-3'"), Some(Ok("YTRGATTAC".into())));
    }

    #[test]
    fn what_might_be_a_base_is_refused_by_name() {
        for (written, named) in [
            ("GATTA/iSp18/CAGGC", "/iSp18/"),
            ("GATTACA(T)20", "'2'"),
            ("GATTACAT{20}", "{20}"),
            ("[AG]GATTACA", "[AG]"),
            ("5'-Alexa488-GATTACA-3'", "'l'"),
            ("5'-GATTACA-5'", "'5'"),
            ("5'-SH-GATTACA-3'", "'SH'"),
            ("YAK-GATTACAGGC-BBQ", "'YAK'"),
        ] {
            assert!(read(written).unwrap().unwrap_err().contains(named), "{written}");
        }
    }

    #[test]
    fn other_text_is_left_alone() {
        for text in
            ["", "GATTACA", "GATT*ACA", "GAT--TACA", "GATrACA", "MKLE(ox)PQ", "f(x)+1", "0123", "1 gattaca", "é/"]
        {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
