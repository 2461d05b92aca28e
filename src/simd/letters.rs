//! Folding and comparing runs of letters.

use fearless_simd::{Simd, dispatch, prelude::*};

use crate::support::watch::{BATCH, Watch};
use crate::{Alphabet, Result, Strand, reverse_complement};

/// [`Alphabet::fold`] in every lane.
#[inline(always)]
pub(crate) fn fold<S: Simd>(simd: S, alphabet: Alphabet, letters: S::u8s) -> S::u8s {
    if alphabet == Alphabet::Bytes {
        return letters;
    }
    let is_lower = (letters - b'a').simd_le(S::u8s::splat(simd, b'z' - b'a'));
    let upper = is_lower.select(letters - 0x20, letters);
    if alphabet == Alphabet::Caseless {
        return upper;
    }
    upper.simd_eq(S::u8s::splat(simd, b'U')).select(S::u8s::splat(simd, b'T'), upper)
}

/// Appends `letters` to `out`, folded, and as `strand` reads them.
pub(crate) fn append_folded(
    out: &mut Vec<u8>,
    letters: &[u8],
    alphabet: Alphabet,
    strand: Strand,
    watch: &Watch,
) -> Result<()> {
    out.try_reserve(letters.len())?;
    let mut batches = letters.chunks(BATCH);
    while let Some(batch) = if strand == Strand::Forward { batches.next() } else { batches.next_back() } {
        let from = out.len();
        out.extend_from_slice(batch);
        fold_in_place(alphabet, &mut out[from..]);
        if strand == Strand::Reverse {
            reverse_complement(&mut out[from..]);
        }
        watch.poll(batch.len())?;
    }
    Ok(())
}

fn fold_in_place(alphabet: Alphabet, letters: &mut [u8]) {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, alphabet: Alphabet, letters: &mut [u8]) {
        let mut chunks = letters.chunks_exact_mut(S::u8s::LEN);
        for chunk in &mut chunks {
            fold(simd, alphabet, S::u8s::from_slice(simd, chunk)).store_slice(chunk);
        }
        chunks.into_remainder().iter_mut().for_each(|letter| *letter = alphabet.fold(*letter));
    }
    if alphabet != Alphabet::Bytes {
        dispatch!(super::level(), simd => kernel(simd, alphabet, letters));
    }
}

/// The length of the longest common prefix, a word at a time.
#[inline]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (&a, &b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        let difference = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        if difference != 0 {
            return len + difference.trailing_zeros() as usize / 8;
        }
        len += 8;
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}

/// The length of the longest common suffix, a word at a time.
#[inline]
pub(crate) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (&a, &b) in a.as_rchunks::<8>().1.iter().rev().zip(b.as_rchunks::<8>().1.iter().rev()) {
        let difference = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
        if difference != 0 {
            return len + difference.leading_zeros() as usize / 8;
        }
        len += 8;
    }
    len + a.iter().rev().skip(len).zip(b.iter().rev().skip(len)).take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use circpm_testkit::Rng;
    use circpm_testkit::inputs::noise;

    use super::*;

    #[test]
    fn vector_folding_equals_scalar_folding() {
        crate::simd::for_each_level(|| {
            for alphabet in [Alphabet::Bytes, Alphabet::Caseless, Alphabet::Dna, Alphabet::Iupac] {
                let letters: Vec<u8> = (0..=255).chain(*b"uaz").collect();
                let mut folded = letters.clone();
                fold_in_place(alphabet, &mut folded);
                assert_eq!(folded, letters.iter().map(|&letter| alphabet.fold(letter)).collect::<Vec<_>>());
            }
        });
    }

    #[test]
    fn the_reverse_strand_is_read_across_batches() {
        let letters = noise(&mut Rng::with_seed(1), 2 * BATCH + 5, b"ACgtuN");
        let (mut got, mut want) = (Vec::new(), letters.to_ascii_uppercase());
        append_folded(&mut got, &letters, Alphabet::Dna, Strand::Reverse, &Watch::unwatched()).unwrap();
        reverse_complement(&mut want);
        assert_eq!(got, want);
    }

    #[test]
    fn common_ends_stop_at_the_first_difference() {
        for len in 0..40 {
            let plain = vec![7; len];
            assert_eq!((common_prefix(&plain, &[7; 50]), common_suffix(&[7; 50], &plain)), (len, len));
            for at in 0..len {
                let mut flawed = plain.clone();
                flawed[at] = 9;
                assert_eq!((common_prefix(&flawed, &[7; 50]), common_suffix(&[7; 50], &flawed)), (at, len - 1 - at));
            }
        }
    }
}
