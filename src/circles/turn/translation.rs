//! The reading frames of a circle, and where a protein's gene starts in one.

use std::cmp::Reverse;

use crate::Result;
use crate::alphabet::bases;
use crate::support::memory;
use crate::support::watch::Watch;

/// The standard code, which is also that of bacteria and plastids, with the bases in the order A, C, G, T.
const RESIDUES: &[u8; 64] = b"KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF";
/// What a codon with any other letter gives. No protein has it, not even one with an X.
const UNKNOWN: u8 = b'?';
const START_CODONS: [&[u8; 3]; 3] = [b"ATG", b"GTG", b"TTG"];
/// The residues by which a start is judged.
const JUDGED: usize = 24;
/// Chance can move the closest match's start by a few residues, so starts this near to it are judged too.
const JUDGED_AROUND: usize = 8;

/// A circle of residues. If three divides the length of the bases they have three frames, and else one, which goes
/// round them three times.
pub(super) struct Frame<'a> {
    /// Folded, and not empty.
    bases: &'a [u8],
    phase: usize,
    pub(super) residues: Vec<u8>,
}

impl<'a> Frame<'a> {
    pub(super) fn count(len: usize) -> usize {
        if len.is_multiple_of(3) { 3 } else { 1 }
    }

    pub(super) fn new(letters: &'a [u8], phase: usize, watch: &Watch) -> Result<Self> {
        let len = letters.len() / Self::count(letters.len());
        let mut frame = Self { bases: letters, phase, residues: memory::with_capacity(len)? };
        let mut at = phase;
        watch.for_each(0..len, 4, |_| {
            let sets = codon_at(letters, at).map(bases);
            let index = sets.iter().fold(0, |index, set| 4 * index + set.trailing_zeros() as usize % 4);
            frame.residues.push(if sets.iter().all(|set| set.is_power_of_two()) { RESIDUES[index] } else { UNKNOWN });
            at = if at + 3 < letters.len() { at + 3 } else { (at + 3) % letters.len() };
        })?;
        Ok(frame)
    }

    /// Where the codon of a residue begins among the bases.
    pub(super) fn position(&self, residue: usize) -> usize {
        (self.phase + 3 * residue) % self.bases.len()
    }

    fn is_start_codon(&self, residue: usize) -> bool {
        START_CODONS.contains(&&codon_at(self.bases, self.position(residue)))
    }

    /// The first residue of the gene for `protein`, which is in upper case, given its equally close `starts`.
    ///
    /// That is the start from which most of the first residues agree without a gap. Proteins diverge most at their
    /// beginning. If too few agree, and the protein begins with methionine, it is the first start codon of the open
    /// reading frame that holds the match.
    pub(super) fn first_codon(&self, protein: &[u8], starts: &[usize]) -> usize {
        let (m, len, first) = (protein.len(), self.residues.len(), starts[0]);
        let head = &protein[..m.min(JUDGED)];
        let is_initiator = |start: usize| head[0] == b'M' && self.is_start_codon(start);
        let agreement = |start: usize| {
            let agrees =
                |&nth: &usize| self.residues[(start + nth) % len] == head[nth] || (nth == 0 && is_initiator(start));
            (0..head.len()).filter(agrees).count()
        };
        let last = starts[starts.len() - 1];
        let around = (1..=JUDGED_AROUND.min(len)).flat_map(|by| [(first + len - by) % len, (last + by) % len]);
        let best = starts.iter().copied().chain(around).min_by_key(|&start| Reverse(agreement(start))).unwrap_or(first);
        // A start codon is evidence too: with it a quarter of the residues suffice, and else half.
        if agreement(best) * if is_initiator(best) { 4 } else { 2 } >= head.len() {
            return best;
        }
        let inside = first + m / 3;
        let upstream = (0..len.min(m)).map(|by| (inside + len - by) % len).take_while(|&at| self.residues[at] != b'*');
        upstream.filter(|&at| is_initiator(at)).last().unwrap_or(first)
    }
}

#[inline]
fn codon_at(circle: &[u8], at: usize) -> [u8; 3] {
    circle[at..].first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|nth| circle[(at + nth) % circle.len()]))
}
