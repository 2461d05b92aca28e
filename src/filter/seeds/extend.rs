//! Extends a seed to both sides with k errors in all, by Landau–Vishkin wavefronts.
//!
//! A seed that is part of an occurrence reaches m letters of the needle. For small k this costs far less than a band
//! does in a verifier, and only true seeds are left.

use super::scheme::NeedleShape;
use crate::Alphabet;
use crate::block::Needle;
use crate::block::prices::filters;
use crate::simd::sieve::{word_at, word_before};

/// Above this many errors, counting hits is cheaper than extending them.
const MOST_ERRORS: usize = 16;
/// A seed that reaches this many letters on one side is taken for true, which bounds the work on a repeat.
const FAR_ENOUGH: usize = 256;

/// What [`reaches_m`] costs for a false seed, if it is worth its while where `threshold` hits make a band.
pub(super) fn cost(shape: NeedleShape, threshold: usize) -> Option<f64> {
    let steps = (shape.errors + 1) * (shape.slack + 1);
    (shape.errors <= MOST_ERRORS && threshold == 1).then(|| filters::extension(steps))
}

/// Whether an occurrence can align `text[at..at + q]` with the needle's q-gram at `position`.
/// Only the bits of `mask` are compared.
pub(super) fn reaches_m(needle: &Needle, position: usize, text: &[u8], at: usize, q: usize, mask: u64) -> bool {
    let (letters, wanted) = (needle.unrolled(), needle.m - q);
    let (room_before, room_after) = if needle.linear { (position, wanted - position) } else { (wanted, wanted) };
    let after =
        furthest(needle, room_after, mask, |i, j| (word_at(letters, position + q + i), word_at(text, at + q + j)));
    if after[needle.k] >= wanted {
        return true;
    }
    let before = furthest(needle, room_before, mask, |i, j| {
        (word_before(letters, position + needle.m - i), word_before(text, at.saturating_sub(j)))
    });
    (0..=needle.k).any(|errors| before[errors] + after[needle.k - errors] >= wanted)
}

/// For each number of errors up to k, a bound on the letters of the needle that can be aligned, up to `room`.
/// `words(i, j)` gives the next letters of the needle and of the text, after i and j of them.
#[inline(always)]
fn furthest(
    needle: &Needle,
    room: usize,
    mask: u64,
    words: impl Fn(usize, usize) -> (u64, u64),
) -> [usize; MOST_ERRORS + 1] {
    const CENTRE: usize = MOST_ERRORS + 1;
    let (mut most, enough) = ([room; MOST_ERRORS + 1], room.min(FAR_ENOUGH));
    // For each diagonal, one more than the needle's letters that are aligned, or 0 if it is not reached.
    let mut front = [0u32; 2 * CENTRE + 1];
    for (errors, most) in most.iter_mut().enumerate().take(needle.k + 1) {
        let spread = errors.min(needle.slack());
        let (mut below, mut best) = (0, 0);
        for diagonal in CENTRE - spread..=CENTRE + spread {
            let mut len = front[diagonal].max(front[diagonal + 1]).max(below) as usize;
            while len < enough {
                let (ours, theirs) = words(len, len + diagonal - CENTRE);
                let equal = ((ours ^ theirs) & mask).trailing_zeros() as usize / 8;
                len += equal;
                if equal < 8 {
                    let letter = |word: u64| (word >> (8 * equal)) as u8;
                    if needle.alphabet != Alphabet::Iupac || !Alphabet::Iupac.matches(letter(ours), letter(theirs)) {
                        break;
                    }
                    len += 1;
                }
            }
            below = std::mem::replace(&mut front[diagonal], len as u32 + 1).saturating_sub(1);
            best = best.max(len);
        }
        if best >= enough {
            break;
        }
        *most = best;
    }
    most
}
