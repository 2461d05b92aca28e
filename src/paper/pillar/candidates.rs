//! The starts at which a pattern may occur: a vector of them is tested on a few of its letters at once.
//!
//! The usual searches test one or two rare letters, and DNA has none.

use std::ops::ControlFlow;

use fearless_simd::{Simd, dispatch, prelude::*};

use crate::simd;

/// Letters that are tested, spread over the pattern. On DNA, one false start in 4096 passes.
const PROBES: usize = 6;

/// Visits, in order, starts in `text` that leave room for `pattern`, which is not empty. All occurrences are among them.
pub(super) fn for_each_candidate(
    pattern: &[u8],
    text: &[u8],
    mut visit: impl FnMut(usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    #[inline(always)]
    fn kernel<S: Simd>(
        simd: S,
        pattern: &[u8],
        text: &[u8],
        visit: &mut impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (starts, lanes) = ((text.len() + 1).saturating_sub(pattern.len()), S::u8s::LEN);
        if starts < lanes {
            return (0..starts).filter(|&start| text[start] == pattern[0]).try_for_each(visit);
        }
        let offsets: [usize; PROBES] = std::array::from_fn(|probe| probe * (pattern.len() - 1) / (PROBES - 1));
        let (letters, columns) = (offsets.map(|at| pattern[at]), offsets.map(|at| &text[at..at + starts]));
        for first in (0..starts).step_by(lanes) {
            // The last vector overlaps the one before it.
            let from = first.min(starts - lanes);
            let mut differences = S::u8s::splat(simd, 0);
            for probe in 0..PROBES {
                differences |= S::u8s::from_slice(simd, &columns[probe][from..from + lanes]) ^ letters[probe];
            }
            let mut passed = differences.simd_eq(0).to_bitmask() >> (first - from);
            while passed != 0 {
                visit(first + passed.trailing_zeros() as usize)?;
                passed &= passed - 1;
            }
        }
        ControlFlow::Continue(())
    }
    dispatch!(simd::level(), simd => kernel(simd, pattern, text, &mut visit))
}

#[cfg(test)]
mod tests {
    use circpm_testkit::for_each_seed;
    use circpm_testkit::inputs::{noise, pick};

    use super::*;

    #[test]
    fn every_occurrence_comes_once_and_in_order() {
        simd::for_each_level(|| {
            for_each_seed(300, |rng| {
                let (m, n, letters) = (rng.usize(1..10), rng.usize(..200), pick(rng, &[&b"a"[..], b"ab"]));
                let (pattern, text, mut starts) = (noise(rng, m, letters), noise(rng, n, letters), Vec::new());
                let _ = for_each_candidate(&pattern, &text, |start| {
                    starts.push(start);
                    ControlFlow::Continue(())
                });
                starts.retain(|&start| text[start..start + m] == pattern);
                assert_eq!(starts, (0..n).filter(|&start| text[start..].starts_with(&pattern)).collect::<Vec<_>>());
            });
        });
    }
}
