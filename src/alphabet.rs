//! Which letters match, and their complements.

/// When a pattern letter matches a text letter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// They are the same byte.
    #[default]
    Bytes,
    /// They are the same but for ASCII case.
    Caseless,
    /// They are the same but for ASCII case, with U read as T. N matches only N.
    Dna,
    /// As `Dna`, or both are nucleotide codes and the pattern's code allows every base of the text's.
    Iupac,
}

/// The nucleotide codes, each at the index whose bits are its bases: A = 1, C = 2, G = 4, T = 8.
const CODES: &[u8; 16] = b"\0ACMGRSVTWYHKDBN";

const BASES: [u8; 256] = {
    let mut table = [0; 256];
    let mut bases = 1;
    while bases < 16 {
        table[CODES[bases] as usize] = bases as u8;
        table[CODES[bases].to_ascii_lowercase() as usize] = bases as u8;
        bases += 1;
    }
    table[b'U' as usize] = 8;
    table[b'u' as usize] = 8;
    table
};

impl Alphabet {
    /// Whether the letter `pattern` matches the letter `text`.
    #[inline]
    pub fn matches(self, pattern: u8, text: u8) -> bool {
        self.fold(pattern) == self.fold(text)
            || (self == Self::Iupac && bases(text) != 0 && bases(text) & !bases(pattern) == 0)
    }

    /// The one spelling of a letter: upper case, and T for U.
    #[inline]
    pub(crate) fn fold(self, letter: u8) -> u8 {
        match self {
            Self::Bytes => letter,
            Self::Dna | Self::Iupac if letter.eq_ignore_ascii_case(&b'U') => b'T',
            _ => letter.to_ascii_uppercase(),
        }
    }

    pub(crate) fn is_nucleotide(self) -> bool {
        matches!(self, Self::Dna | Self::Iupac)
    }

    /// The simplest alphabet that means the same for this pattern: `Iupac` stays only with an ambiguity code.
    pub(crate) fn narrowed_to(self, pattern: &[u8]) -> Self {
        let is_plain = || pattern.iter().all(|&letter| bases(letter).count_ones() <= 1);
        if self == Self::Iupac && is_plain() { Self::Dna } else { self }
    }
}

/// The bases that a nucleotide code stands for (A = 1, C = 2, G = 4, T = 8), or 0 for any other byte.
#[inline]
pub(crate) const fn bases(letter: u8) -> u8 {
    BASES[letter as usize]
}

/// The complement of a nucleotide code, in the same case. Any other byte is its own.
pub(crate) fn complement(letter: u8) -> u8 {
    match bases(letter) {
        0 => letter,
        bases => CODES[usize::from(bases.reverse_bits() >> 4)] | (letter & 0x20),
    }
}

/// Turns `letters` into their reverse complement. Case is kept, U gives A, and other bytes stay as they are.
///
/// ```
/// let mut letters = *b"AAcgN-";
/// circpm::reverse_complement(&mut letters);
/// assert_eq!(&letters, b"-NcgTT");
/// ```
pub fn reverse_complement(letters: &mut [u8]) {
    letters.reverse();
    letters.iter_mut().for_each(|letter| *letter = complement(*letter));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn complements() {
        let complemented: Vec<u8> = b"ACGTURYSWKMBDHVNacgun-X".iter().map(|&letter| complement(letter)).collect();
        assert_eq!(complemented, b"TGCAAYRSWMKVHDBNtgcan-X");
    }

    #[test]
    fn each_alphabet_matches_what_it_says() {
        let matched = |alphabet: Alphabet, pattern: u8| -> Vec<u8> {
            (0..=255).filter(|&text| alphabet.matches(pattern, text)).collect()
        };
        assert_eq!(matched(Alphabet::Bytes, b't'), b"t");
        assert_eq!(matched(Alphabet::Caseless, b't'), b"Tt");
        assert_eq!(matched(Alphabet::Caseless, b'@'), b"@");
        assert_eq!(matched(Alphabet::Dna, b'u'), b"TUtu");
        assert_eq!(matched(Alphabet::Dna, b'N'), b"Nn");
        assert_eq!(matched(Alphabet::Iupac, b'y'), b"CTUYctuy");
        assert_eq!(matched(Alphabet::Iupac, b'N'), b"ABCDGHKMNRSTUVWYabcdghkmnrstuvwy");
        assert_eq!(matched(Alphabet::Iupac, b'X'), b"Xx");
    }
}
