//! The ways to read a circle.

use crate::limits::MAX_PATTERN_LEN;
use crate::simd::append_folded;
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Alphabet, Error, Options, Result, Strand, least_rotation, reverse_complement};

/// Moves `rotation` letters from the front of a circle to its back, and on the reverse strand then takes the reverse
/// complement.
///
/// The rotation counts round and round. Case is kept, and RNA stays RNA: a circle with U and without T gets no T.
///
/// ```
/// let mut circle = *b"GAUUAca";
/// circpm::turn(&mut circle, 2, circpm::Strand::Reverse);
/// assert_eq!(&circle, b"UCugUAA");
/// ```
pub fn turn(circle: &mut [u8], rotation: u64, strand: Strand) {
    circle.rotate_left((rotation % circle.len().max(1) as u64) as usize);
    if strand == Strand::Forward {
        return;
    }
    let has = |base: u8| circle.contains(&base) || circle.contains(&base.to_ascii_lowercase());
    let is_rna = !has(b'T') && has(b'U');
    reverse_complement(circle);
    if is_rna {
        circle.iter_mut().filter(|letter| letter.eq_ignore_ascii_case(&b'T')).for_each(|letter| *letter += b'U' - b'T');
    }
}

pub(in crate::circles) fn check_len(len: usize) -> Result<()> {
    if len > MAX_PATTERN_LEN {
        return Err(Error::limit(format!("{len} letters are more than the limit of {MAX_PATTERN_LEN}")));
    }
    Ok(())
}

/// One strand of a circle of `len` letters, read from `offset` on that strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::circles) struct Reading {
    pub(super) strand: Strand,
    pub(super) offset: usize,
    pub(super) len: usize,
}

impl Reading {
    /// What [`turn`] gives for a `rotation` that is below `len`, or 0.
    pub(in crate::circles) fn new(rotation: usize, strand: Strand, len: usize) -> Self {
        Self { strand, offset: mirrored(rotation, strand, len), len }
    }

    /// The reading that is the same for every way to write this circle, on the strands that the options allow.
    pub(super) fn canonical(circle: &[u8], options: &Options) -> Result<Self> {
        let least = least_rotation(circle, &options.clone().threads(1))?;
        Ok(Self::new(least.rotation as usize, least.strand, circle.len()))
    }

    /// The rotation for [`turn`].
    pub(super) fn rotation(self) -> usize {
        mirrored(self.offset, self.strand, self.len)
    }

    /// Reads what this reading gives again: on `strand` of that, from `offset` on.
    pub(super) fn then(self, strand: Strand, offset: usize) -> Self {
        let offset = (mirrored(self.offset, strand, self.len) + offset) % self.len.max(1);
        Self { strand: if strand == self.strand { Strand::Forward } else { Strand::Reverse }, offset, ..self }
    }

    pub(in crate::circles) fn folded(self, circle: &[u8], alphabet: Alphabet, watch: &Watch) -> Result<Vec<u8>> {
        let (front, back) = circle.split_at(self.rotation());
        let mut letters = memory::with_capacity(circle.len())?;
        for part in if self.strand == Strand::Forward { [back, front] } else { [front, back] } {
            append_folded(&mut letters, part, alphabet, self.strand, watch)?;
        }
        Ok(letters)
    }
}

/// Where the cut before letter `at` lies on `strand`.
fn mirrored(at: usize, strand: Strand, len: usize) -> usize {
    if strand == Strand::Reverse && at > 0 { len - at } else { at }
}

/// `len` letters of `circle`, which is not empty, that end before `end`.
pub(super) fn window(circle: &[u8], end: usize, len: usize) -> Result<Vec<u8>> {
    let start = (end + circle.len() - len) % circle.len();
    memory::collected((start..start + len).map(|at| circle[if at < circle.len() { at } else { at - circle.len() }]))
}
